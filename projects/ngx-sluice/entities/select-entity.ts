import { KeyLookup, selectByKey, selectFrom, Selector } from 'ngx-sluice';
import { Entities, tableOf } from './entities';
import { EntityId } from './entity-id';

/**
 * Selects one item of a collection, or `undefined` while it has none with that id. A write wakes
 * the selectors of the items that it changed, however many others are watched. Given a selector of
 * an id, it follows that: the "active" item. While that id is `null` or `undefined`, it gives
 * `undefined`.
 *
 * The work of a write grows with the number of items changed, and never beyond the number of ids
 * watched.
 *
 * @example
 * const order$ = selectEntity(store.select('orders'), 7);
 */
export function selectEntity<T, Id extends EntityId>(
  collection$: Selector<Entities<T, Id>>,
  id: NoInfer<Id> | Selector<NoInfer<Id> | null | undefined>,
): Selector<T | undefined> {
  if (typeof id === 'object' && id !== null) {
    return selectFrom(collection$, id, (collection, chosen) =>
      chosen === null || chosen === undefined ? undefined : collection.get(chosen),
    );
  }
  return selectByKey(collection$, id, byId as KeyLookup<Entities<T, Id>, Id, T | undefined>);
}

const byId = {
  get<T>(collection: Entities<T, EntityId>, id: EntityId): T | undefined {
    return collection.get(id);
  },
  changedKeys<T>(
    before: Entities<T, EntityId>,
    after: Entities<T, EntityId>,
    watched: ReadonlyMap<EntityId, unknown>,
  ): Iterable<EntityId> {
    // A changed item counts twice, old and new. Past that, checking each watcher is less work.
    return tableOf(after).changedIds(tableOf(before), 2 * watched.size) ?? watched.keys();
  },
};
