import { createEntityAdapter } from '@ngrx/entity';
import { createSelector } from '@ngrx/store';
import {
  BasicIndex,
  BTreeIndex,
  count,
  createCollection,
  createLiveQueryCollection,
  eq,
  not,
  sum,
} from '@tanstack/db';
import { Store } from 'ngx-sluice';
import { entities, selectCounts, selectSum, selectView } from 'ngx-sluice/entities';
import { remoteCollection } from 'ngx-sluice/remote';
import { Subject } from 'rxjs';

/**
 * Each library's way to show a list under a filter and a sort. `lists.open(rows, query)` returns:
 *
 * - `watch()`, which starts watching and returns `stop()`, and `read()`, which gives the `first` 50 rows,
 *   the `sum` of the quantities and the `counts` by status;
 * - `edit(id, changes)`, for a change that is confirmed already;
 * - `editOptimistically(id, changes, whilePending)`, which shows a change and then confirms it;
 * - `append(rows)` and `setQuery(query)`, where a workload needs them.
 */
export const sluiceLists = { open: sluice };

export const listPeers = [
  { name: 'Plain filter and sort', lists: { open: plain, isPlain: true } },
  { name: 'NgRx Entity (sortComparer)', lists: { open: ngrxEntity } },
  { name: 'TanStack DB', lists: { open: (rows, query) => tanstack(rows, query) } },
  {
    name: 'TanStack DB (BasicIndex)',
    lists: { open: (rows, query) => tanstack(rows, query, BasicIndex) },
  },
  {
    name: 'TanStack DB (BTreeIndex)',
    lists: { open: (rows, query) => tanstack(rows, query, BTreeIndex) },
  },
];

const quantityOf = (row) => row.quantity;
const statusOf = (row) => row.status;

export function summarise(shown) {
  const counts = new Map();
  let sum = 0;
  for (const { status, quantity } of shown) {
    counts.set(status, (counts.get(status) ?? 0) + 1);
    sum += quantity;
  }
  return { first: shown.slice(0, 50), sum, counts };
}

function sluice(rows, query) {
  const store = new Store({ rows: entities(rows), query });
  let answer;
  const remote = remoteCollection(store, 'rows', { update: () => (answer = new Subject()) });
  const change = (write) => store.patchState((state) => ({ rows: write(state.rows) }));
  let latest;
  return {
    watch() {
      const view$ = selectView(store.select('rows'), store.select('query'));
      const subscription = store
        .select({
          first: store.select(view$, (view) => view.slice(0, 50)),
          sum: selectSum(view$, quantityOf),
          counts: selectCounts(view$, statusOf),
        })
        .subscribe((value) => (latest = value));
      return () => subscription.unsubscribe();
    },
    read: () => latest,
    edit: (id, changes) => change((all) => all.update(id, changes)),
    append: (page) => change((all) => all.upsert(page)),
    setQuery: (query) => store.patchState({ query }),
    async editOptimistically(id, changes, whilePending) {
      const { outcome } = remote.update(id, changes);
      whilePending();
      answer.next({ id, ...changes });
      await outcome;
    },
  };
}

/** An array, and an index by id that spares each edit a search. */
function plain(initial, query) {
  const places = new Map(initial.map(({ id }, index) => [id, index]));
  let rows = initial;
  const edit = (id, changes) =>
    (rows = rows.with(places.get(id), { ...rows[places.get(id)], ...changes }));
  return {
    watch: () => () => undefined,
    read: () => summarise(rows.filter(query.where).sort(query.compare)),
    edit,
    append: (page) => (rows = rows.concat(page)),
    setQuery: (next) => (query = next),
    editOptimistically: twice(edit),
  };
}

function ngrxEntity(rows, { where, compare }) {
  const adapter = createEntityAdapter({ sortComparer: compare });
  const select = createSelector(adapter.getSelectors().selectAll, (all) =>
    summarise(all.filter(where)),
  );
  let state = adapter.setAll(rows, adapter.getInitialState());
  const edit = (id, changes) => (state = adapter.updateOne({ id, changes }, state));
  return {
    watch: () => () => undefined,
    read: () => select(state),
    edit,
    editOptimistically: twice(edit),
  };
}

/** For a library with no optimistic edits of its own: write the change, and then the answer. */
function twice(edit) {
  return async (id, changes, whilePending) => {
    edit(id, changes);
    whilePending();
    edit(id, changes);
  };
}

/** It writes through its sync interface, which is its fastest way, and adds the groups up for the sum. */
function tanstack(rows, { hidden, sortBy }, indexType) {
  let sync;
  function commit(messages) {
    sync.begin();
    for (const message of messages) sync.write(message);
    sync.commit();
  }
  const edit = (id, changes) => commit([{ type: 'update', value: { id, ...changes } }]);
  const orders = createCollection({
    getKey: ({ id }) => id,
    startSync: true,
    sync: {
      sync(parameters) {
        sync = parameters;
        commit(rows.map((value) => ({ type: 'insert', value })));
        parameters.markReady();
      },
    },
    onUpdate: async ({ transaction: { mutations } }) =>
      edit(mutations[0].key, mutations[0].changes),
  });
  if (indexType) orders.createIndex((row) => row[sortBy], { indexType });

  const live = (refine) =>
    createLiveQueryCollection({
      startSync: true,
      query: (q) =>
        refine(q.from({ order: orders }).where(({ order }) => not(eq(order.status, hidden)))),
    });
  let first, groups;
  return {
    watch() {
      first = live((shown) => shown.orderBy(({ order }) => order[sortBy]).limit(50));
      groups = live((shown) =>
        shown
          .groupBy(({ order }) => order.status)
          .select(({ order }) => ({
            status: order.status,
            size: count(order.id),
            units: sum(order.quantity),
          })),
      );
      const subscriptions = [first, groups].map((each) => each.subscribeChanges(() => undefined));
      return () => subscriptions.forEach((each) => each.unsubscribe());
    },
    read() {
      const all = groups.toArray;
      const counts = new Map(all.map(({ status, size }) => [status, size]));
      return {
        first: first.toArray,
        sum: all.reduce((total, { units }) => total + units, 0),
        counts,
      };
    },
    edit,
    async editOptimistically(id, changes, whilePending) {
      const transaction = orders.update(id, (draft) => Object.assign(draft, changes));
      whilePending();
      await transaction.isPersisted.promise;
    },
  };
}
