import type { EntityId } from './entity-id';

const formerIds = /* @__PURE__ */ new WeakMap<object, EntityId>();

/**
 * The id that an item of a collection had before `update` gave it another, such as the server's. The
 * item's later versions remember it too. Track rows by it, and a new row keeps its element.
 *
 * @example
 * const trackOrder = (order: Order) => formerIdOf(order) ?? order.id;
 */
export function formerIdOf(item: unknown): EntityId | undefined {
  return formerIds.get(item as object);
}

export function setFormerId(item: unknown, id: EntityId | undefined): void {
  if (id !== undefined) formerIds.set(item as object, id);
}
