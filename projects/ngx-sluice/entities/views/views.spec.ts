import { Store } from 'ngx-sluice';
import { record } from 'ngx-sluice/testing';
import { of } from 'rxjs';
import { expectError } from '../../spec-support/expect-error';
import { survivors } from '../../spec-support/garbage';
import { boom, explode } from '../../spec-support/owner';
import { entities, selectCounts, selectSum, selectView } from '../index';

function setUp(length: number) {
  const rows = entities(Array.from({ length }, (_, id) => ({ id, n: (id * 7919) % length })));
  const store = new Store({ rows }, { freeze: 'strict' });
  const change = (write) => store.patchState((state) => ({ rows: write(state.rows) }));
  return {
    store,
    rows$: store.select('rows'),
    change,
    set: (id, n) => change((all) => all.update(id, { n })),
  };
}

it.each([1024, 32_768])('costs an edit of %d rows one where and a few dozen compares', (length) => {
  const { rows$, set, change } = setUp(length);
  const calls = { where: 0, compare: 0, value: 0 };
  const view$ = selectView(rows$, {
    where: ({ n }) => (calls.where++, n % 4 !== 3),
    compare: (a, b) => (calls.compare++, (a.n >> 3) - (b.n >> 3)),
  });
  const valueOf = ({ n }) => (calls.value++, n);
  [selectSum(view$, valueOf), selectCounts(view$, valueOf), selectView(view$, {})].forEach((each) =>
    record<unknown>(each),
  );
  const edits = [
    () => set(4, 500),
    () => set(4, 3),
    () => change((all) => all.upsert({ id: -1, n: 0 })),
    () => change((all) => all.prepend({ id: -2, n: 0 })),
    () => change((all) => all.remove(8)),
  ];
  for (const edit of edits) {
    Object.assign(calls, { where: 0, compare: 0, value: 0 });
    edit();
    expect(calls.where).toBeLessThanOrEqual(1);
    expect(calls.value).toBeLessThanOrEqual(4);
    // Two searches in each of the two views.
    expect(calls.compare).toBeLessThan(4 * (Math.log2(length) + 3));
  }
});

it('costs a view of a sorted view one where for an edit', () => {
  const { rows$, set } = setUp(200);
  const where = jest.fn(({ n }) => n % 2 === 0);
  const view$ = selectView(selectView(rows$, { compare: (a, b) => b.n - a.n }), { where });
  record(view$);
  where.mockClear();
  set(4, 1000);
  expect([view$.value.at(0), where.mock.calls.length]).toEqual([{ id: 4, n: 1000 }, 1]);
});

it('emits nothing when its rows are taken out and put back in the same order', () => {
  const { rows$, change } = setUp(100);
  const views = record(selectView(rows$, { compare: (a, b) => a.n - b.n }));
  change((all) => all.remove([3, 4]).upsert([all.get(3), all.get(4)]));
  expect(views.values).toHaveLength(1);
});

it('costs a new query, or a large change, no more calls than filtering and sorting', () => {
  const { store, rows$, change } = setUp(2000);
  const [where, compare] = [jest.fn(({ n }) => n % 2 === 0), jest.fn((a, b) => a.n - b.n)];
  const counted = (work: () => unknown) => {
    jest.clearAllMocks();
    work();
    return [where.mock.calls.length, compare.mock.calls.length];
  };
  const plain = () => counted(() => store.snapshot.rows.toArray().filter(where).sort(compare));
  const queries = new Store({ query: {} });
  record(selectView(rows$, queries.select('query')));

  expect(counted(() => queries.setState({ query: { where, compare } }))).toEqual(plain());
  expect(counted(() => queries.setState({ query: { where, compare } }))).toEqual([0, 0]);
  expect(
    counted(() => change((all) => all.upsert([...all].map((row) => ({ ...row, n: -row.n }))))),
  ).toEqual(plain());
});

it('stays in order while leaves fill and empty', () => {
  const { rows$, change, store } = setUp(1500);
  const view$ = selectView(rows$, { compare: (a, b) => a.n - b.n });
  const expectSorted = () =>
    expect(view$.value.toArray()).toEqual([...store.snapshot.rows].sort((a, b) => a.n - b.n));
  record(view$);
  for (let id = 2000; id < 2600; id++) change((all) => all.upsert({ id, n: 700 + (id % 7) / 10 }));
  expectSorted();
  for (const { id } of view$.value.slice(3, -3)) change((all) => all.remove(id));
  expectSorted();
  for (const { id } of view$.value) change((all) => all.remove(id));
  change((all) => all.upsert({ id: 1, n: 1 }));
  expectSorted();
});

it('reads by index as an array does, and keeps its ids from being changed', () => {
  const view = selectView(setUp(300).rows$, {}).value;
  const array = view.toArray();
  for (const a of [0, 1.9, 127, 128, 299, 300, -1, -300, -301, NaN, Infinity]) {
    expect(view.at(a)).toBe(array.at(a));
    for (const b of [undefined, 0, 129, -1, Infinity])
      expect(view.slice(a, b)).toEqual(array.slice(a, b));
  }
  expect(JSON.stringify(view)).toBe(JSON.stringify(array));
  expect(() => (view.ids as number[]).reverse()).toThrow(TypeError);
});

it('lets a NaN, an Infinity, an overflow or a rounding error leave with its item', () => {
  const { rows$, set } = setUp(3);
  const sum$ = selectSum(rows$, ({ n }) => n);
  const max = Number.MAX_VALUE;
  const steps = [
    [0, 0.1, 3.1],
    [1, 1e30, 1e30],
    [1, 0, 1.1],
    [1, NaN, NaN],
    [1, Infinity, Infinity],
    [2, -Infinity, NaN],
    [1, max, -Infinity],
    [2, max, Infinity],
    [2, -max, 0.1],
    [1, undefined, NaN],
    [1, 0, -max],
    [2, 0, 0.1],
  ];
  expect(steps.map(([id, n]) => (set(id, n), sum$.value))).toEqual(steps.map(([, , sum]) => sum));
});

it('emits counts only when one changes, with no empty group', () => {
  const { rows$, set, change } = setUp(3);
  const counts = record(selectCounts(rows$, ({ n }) => n > 1));
  const byObject$ = selectCounts(rows$, ({ n }) => new Date(n));
  record(byObject$);
  set(0, 1);
  change((all) => all.setAll([...all].reverse()));
  change((all) => all.update(0, { n: 5 }).update(1, { n: 0 }));
  set(0, 0);
  expect(counts.values.map((each) => [...each])).toEqual([
    [
      [false, 2],
      [true, 1],
    ],
    [[false, 3]],
  ]);
  expect(byObject$.value.size).toBe(3);
});

it('fails while a function throws, and is right again afterwards', () => {
  const { rows$, set, change } = setUp(100);
  const careful = ({ n }) => (n < 0 ? explode() : n);
  const all = [
    selectView(rows$, { where: (row) => careful(row) >= 0 }),
    selectSum(rows$, careful),
    selectCounts(rows$, careful),
  ];
  all.forEach(({ value }) => value);
  change((rows) => rows.update(0, { n: 7 }).update(5, { n: -1 }));
  for (const each of all) expect(() => each.value).toThrow(boom);
  set(5, 95);
  expect(all.map(({ value }) => value['size'] ?? value)).toEqual([100, 4957, 99]);
});

it('ends with its store, and can be collected while that lives', async () => {
  const { store, rows$ } = setUp(10);
  const watched = record(selectSum(selectView(rows$, {}), ({ n }) => n));
  const unwatched = new WeakRef(selectView(rows$, {}).signal());
  expect(await survivors({ unwatched })).toEqual([]);
  store.destroy();
  expect(watched.completed).toBe(true);
});

it('follows a source that changes its idKey, or only its order', () => {
  const rows = [1, 2, 3].map((id) => ({ id, sku: 9 - id }));
  const store = new Store<{ rows; query }>({ rows: entities(rows), query: {} });
  const inner$ = selectView(store.select('rows'), store.select('query'));
  const ids = record(store.select(selectView(inner$, {}), (view) => view.ids.join('')));
  for (const compare of [(a, b) => b.id - a.id, (a, b) => (a.id % 2) - (b.id % 2), undefined])
    store.patchState({ query: { compare } });
  store.patchState({ rows: entities(rows, { idKey: 'sku' }) });
  expect(ids.values).toEqual(['123', '321', '213', '123', '876']);
});

it('keeps its ids through an edit in place, without reading a row', () => {
  const { rows$, set } = setUp(100);
  const view$ = selectView(rows$, { compare: (a, b) => a.n - b.n });
  const { ids } = view$.value;
  for (const id of [ids[0], ids[24], ids[99]]) {
    set(id, view$.value.at(view$.value.indexOf(id))!.n + 0.5);
    const toArray = jest.spyOn(view$.value, 'toArray');
    expect([view$.value.ids === ids, toArray.mock.calls]).toEqual([true, []]);
  }
});

it('follows a change of a quarter of the rows, and starts afresh beyond that', () => {
  const { rows$, change } = setUp(400);
  const valueOf = jest.fn(({ n }) => n);
  record(selectSum(rows$, valueOf));
  const callsFor = (count: number) => {
    valueOf.mockClear();
    change((all) => all.upsert([...all].slice(0, count).map((row) => ({ ...row }))));
    return valueOf.mock.calls.length;
  };
  expect([100, 101].map(callsFor)).toEqual([200, 400]);
});

it('keeps counts up while groups come and go, without counting afresh', () => {
  const { rows$, change, set } = setUp(100);
  const groupOf = jest.fn(({ n }) => (n < 0 ? n : 'many'));
  const counts = record(selectCounts(rows$, groupOf));
  groupOf.mockClear();
  change((all) => all.upsert({ id: -1, n: -1 }));
  set(0, -1);
  change((all) => all.remove([-1, 0]));
  expect([counts.values.map((each) => [...each].join(' ')), groupOf.mock.calls.length]).toEqual([
    ['many,100', 'many,100 -1,1', 'many,99 -1,2', 'many,99'],
    5,
  ]);
});

it.each([
  [{ where: true }, 'where'],
  [{ compare: 'n' }, 'compare'],
  [explode, 'query'],
  [null, 'query'],
])('names what is wrong with the query %p', (query, part) =>
  expectError(
    () => selectView(setUp(1).rows$, query as never),
    `SLUICE001: selectView: ${part}`,
    'Pass { where, compare }',
  ),
);

it.each([selectView, selectSum, selectCounts])('names a bad argument of %p', async (select) => {
  const { store, rows$ } = setUp(1);
  const head = `SLUICE007: ${select.name}:`;
  const second = select === selectView ? {} : String;
  const raise = () => select(store.select(() => []) as never, second as never).value;
  await expectError(raise, `${head} source`, 'an entity collection or a view');
  const bad = () => select(rows$, of({}) as never);
  if (select === selectView) expect(bad).toThrow(/SLUICE007.*selector/);
  else await expectError(bad, `${head} the second argument`, 'a function of an item');
});
