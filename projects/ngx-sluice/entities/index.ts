export { Entities, entities } from './entities';
export type { EntityId } from './entity-id';
export { selectEntity } from './select-entity';
