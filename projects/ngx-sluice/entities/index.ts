export { Entities, entities } from './entities';
export type { EntityId } from './entity-id';
export { formerIdOf } from './former-id';
export { replayChange } from './replay/replay-change';
export { selectEntity } from './select-entity';
export type { EntityView } from './views/entity-view';
export { selectCounts } from './views/select-counts';
export { selectSum } from './views/select-sum';
export { selectView, type ViewQuery } from './views/select-view';
