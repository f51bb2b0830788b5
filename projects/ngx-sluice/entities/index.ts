export { Entities, entities } from './entities';
export type { EntityId } from './entity-id';
export { formerIdOf } from './former-id';
export { replayChange } from './replay/replay-change';
export { selectEntity } from './select-entity';
export type { EntityView } from './views/entity-view';
export { selectCounts, selectSum } from './views/select-totals';
export { selectView, type ViewQuery } from './views/select-view';
