export { Entities, entities } from './entities';
export type { EntityId } from './entity-id';
export { formerIdOf } from './former-id';
export { replayChange } from './replay/replay-change';
export { selectEntity } from './select-entity';
