import { Store } from 'ngx-sluice';
import { entities } from 'ngx-sluice/entities';
import { remoteCollection, remoteLookup, remoteQuery } from 'ngx-sluice/remote';
import { isInList } from './list-filter.mjs';
import { rtkQuery } from './rtk-query.mjs';
import { tanstackViaCache, tanstackViaUi } from './tanstack-query.mjs';

/**
 * `create(api)` returns `update(id, changes)`, `remove(row)`, `refresh(params)`, and `watchList(params)`
 * and `watchDetail(id)`, which each return a function that gives what is shown. Ours is first.
 *
 * Each peer is given the code that applies an edit or a removal to a list, its total and a detail.
 * ngx-sluice is given the server's filter, as `where`.
 */
export const queryClients = [
  { name: 'ngx-sluice', create: sluice },
  { name: 'TanStack Query (cache)', create: tanstackViaCache },
  { name: 'TanStack Query (UI)', create: tanstackViaUi },
  { name: 'RTK Query (undo)', create: (api) => rtkQuery(api, { undoes: true }) },
  { name: 'RTK Query (refetch)', create: (api) => rtkQuery(api, { undoes: false }) },
];

function sluice(api) {
  const store = new Store({ rows: entities() });
  const rows = remoteCollection(store, 'rows', { update: api.update, remove: api.remove });
  const list = remoteQuery(rows, 'list', { fetch: api.list, where: isInList });
  const detail = remoteLookup(rows, 'detail', { fetch: api.detail });
  return {
    watchList: (params) => latestValue(list.watch(params)),
    watchDetail: (id) => latestValue(detail.watch(id)),
    refresh: (params) => list.invalidate(params),
    update: (id, changes) => rows.update(id, changes),
    remove: ({ id }) => rows.remove(id),
  };
}

function latestValue(state$) {
  let latest;
  state$.subscribe(({ value }) => (latest = value));
  return () => latest;
}
