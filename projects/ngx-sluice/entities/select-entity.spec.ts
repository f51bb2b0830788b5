import { batch, Store } from 'ngx-sluice';
import { controlledRequests, openSubscriptions, record } from 'ngx-sluice/testing';
import { survivors } from '../spec-support/garbage';
import { Entities, entities } from './entities';
import { selectEntity } from './select-entity';

interface Row {
  id: number;
  value: number;
}

function setUp(length = 3) {
  const store = new Store({
    rows: entities<Row>(Array.from({ length }, (_, id) => ({ id, value: 0 }))),
  });
  const rows$ = store.select('rows');
  const write = (change: (rows: Entities<Row>) => Entities<Row>) =>
    store.patchState(({ rows }) => ({ rows: change(rows) }));
  const watch = (id: number) => record(store.select(selectEntity(rows$, id), (row) => row?.value));
  return { store, rows$, write, watch };
}

afterEach(() => jest.restoreAllMocks());

it('follows one item as it comes, changes and goes, until the store ends', () => {
  const { store, rows$, write } = setUp();
  const row = record(selectEntity(rows$, 9));
  write((rows) => rows.upsert({ id: 9, value: 1 }));
  write((rows) => rows.update(0, { value: 5 }));
  write((rows) => rows.update(9, { value: 2 }));
  write((rows) => rows.remove(9));
  store.destroy();
  expect(row.values).toEqual([undefined, { id: 9, value: 1 }, { id: 9, value: 2 }, undefined]);
  expect(row.completed).toBe(true);
});

it('is current without a subscription', () => {
  const { rows$, write } = setUp();
  const row$ = selectEntity(rows$, 1);
  expect(row$.signal()?.value).toBe(0);
  write((rows) => rows.update(1, { value: 1 }));
  expect([row$.value?.value, row$.signal()?.value]).toEqual([1, 1]);
});

it('wakes only the selectors of the item that changed', () => {
  const { write, watch } = setUp(2000);
  const watchers = Array.from({ length: 200 }, (_, id) => watch(id));
  const get = jest.spyOn(Entities.prototype, 'get');
  write((rows) => rows.update(7, { value: 1 }));
  write((rows) => rows.upsert({ id: 5000, value: 1 }).remove(1500));
  expect([...new Set(get.mock.calls.flat())]).toEqual([7]);
  expect(watchers.flatMap(({ values }) => values.slice(1))).toEqual([1]);
});

it('tells both ids of a re-key', () => {
  const { write, watch } = setUp();
  const [temporary, saved] = [watch(1), watch(50)];
  write((rows) => rows.update(1, { id: 50, value: 1 }));
  expect([temporary.values, saved.values]).toEqual([
    [0, undefined],
    [undefined, 1],
  ]);
});

it.each([3, 100])(
  'follows a reload that moves every item and changes one, from %d to 100 rows',
  (length) => {
    const { rows$, write } = setUp(length);
    const watchers = [0, 1].map((id) => record(selectEntity(rows$, id)));
    write((rows) => {
      const more = Array.from({ length: 100 - length }, (_, i) => ({ id: 1000 + i, value: 0 }));
      return rows.setAll([...rows.update(1, { value: 1 }), ...more].reverse());
    });
    expect(watchers.map(({ values }) => values.map((row) => row?.value))).toEqual([[0], [0, 1]]);
  },
);

it('follows a change of idKey over the same items', () => {
  const items = [{ id: 1, value: 2 }];
  const store = new Store({ rows: entities(items) });
  const row = record(selectEntity(store.select('rows'), 2));
  store.setState({ rows: entities(items, { idKey: 'value' }) });
  expect(row.values).toEqual([undefined, items[0]]);
});

it('emits once for a batch', () => {
  const { write, watch } = setUp();
  const watchers = [watch(0), watch(1)];
  batch(() =>
    [0, 1, 0].forEach((id) =>
      write((rows) => rows.update(id, ({ value }) => ({ value: value + 1 }))),
    ),
  );
  expect(watchers.map(({ values }) => values)).toEqual([
    [0, 2],
    [0, 1],
  ]);
});

it('follows optimistic edits as they are applied again and rolled back', () => {
  const { store, write, watch } = setUp();
  const api = controlledRequests<Row, Row>();
  const save = store.effect((row: Row) => api(row), {
    optimistic: ({ rows }, row) => ({ rows: rows.upsert(row) }),
    onError: () => undefined,
  });
  const watchers = [watch(10), watch(11), watch(12)];
  save({ id: 10, value: 1 });
  save({ id: 11, value: 2 });
  write((rows) => rows.upsert({ id: 12, value: 3 }));
  api.calls[0].fail('down');
  expect(watchers.map(({ values }) => values)).toEqual([
    [undefined, 1, undefined],
    [undefined, 2],
    [undefined, 3],
  ]);
  expect(store.snapshot.rows.ids).toEqual([0, 1, 2, 12, 11]);
});

it('frees a selector that nobody watches, while the store and other selectors live on', async () => {
  const { store, rows$, watch } = setUp();
  const other = watch(0);
  const selector = new WeakRef(selectEntity(rows$, 1));
  selector.deref()?.subscribe().unsubscribe();
  expect(await survivors({ selector })).toEqual([]);
  other.stop();
  expect(openSubscriptions(store)).toBe(0);
});
