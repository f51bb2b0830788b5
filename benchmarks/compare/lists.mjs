import { createCollection } from '@tanstack/db';
import { QueryClient } from '@tanstack/query-core';
import { queryCollectionOptions } from '@tanstack/query-db-collection';
import { Store } from 'ngx-sluice';
import { entities } from 'ngx-sluice/entities';
import { remoteCollection } from 'ngx-sluice/remote';
import { noop } from 'rxjs';

/** `create(api)` returns `load()`, `update(id, changes)`, `remove(id)` and `rows()`. */
export const lists = [
  { name: 'ngx-sluice', create: sluice },
  { name: 'TanStack DB', create: tanstack },
];

function sluice(api) {
  const store = new Store({ rows: entities() });
  return { ...remoteCollection(store, 'rows', api), rows: () => store.snapshot.rows.toArray() };
}

/** A query collection, whose handlers send the change and then await a refetch. */
function tanstack(api) {
  const handler =
    (send) =>
    async ({ transaction, collection }) => {
      await Promise.all(transaction.mutations.map(send));
      await collection.utils.refetch();
      return { refetch: false };
    };
  const rows = createCollection(
    queryCollectionOptions({
      queryKey: ['rows'],
      queryFn: api.load,
      queryClient: new QueryClient(),
      getKey: ({ id }) => id,
      onUpdate: handler(({ key, changes }) => api.update(key, changes)),
      onDelete: handler(({ key }) => api.remove(key)),
    }),
  );
  rows.subscribeChanges(noop);
  return {
    load: () => rows.utils.refetch().catch(noop),
    update: (id, changes) =>
      rows.update(id, (draft) => Object.assign(draft, changes)).isPersisted.promise.catch(noop),
    remove: (id) => rows.delete(id).isPersisted.promise.catch(noop),
    rows: () => rows.toArray.sort((a, b) => a.id.localeCompare(b.id)),
  };
}
