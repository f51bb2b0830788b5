import fc from 'fast-check';
import { Store } from 'ngx-sluice';
import { trackHistory } from 'ngx-sluice/history';
import { record } from 'ngx-sluice/testing';
import { NEVER } from 'rxjs';
import { entities, selectCounts, selectSum, selectView, type ViewQuery } from '../index';

interface Row {
  id: number;
  n: number;
  tag: number;
}

const queries: ViewQuery<Row>[] = [
  {},
  { where: ({ tag }) => tag > 0 },
  { compare: (a, b) => a.n - b.n },
  { where: ({ n }) => n % 2 === 0, compare: (a, b) => b.tag - a.tag },
  { where: ({ tag }) => tag !== 1, compare: (a, b) => (a.n % 3) - (b.n % 3) },
];
const recompute = (rows: Row[], { where = () => true, compare = () => 0 }: ViewQuery<Row>) =>
  rows.filter(where).sort(compare);

const id = fc.oneof(fc.nat(12), fc.nat(900));
const row = fc.record({ id, n: fc.nat(9), tag: fc.nat(2) });
// Long enough to split and to empty leaves, and short enough to be followed change by change.
const run = fc
  .tuple(id, fc.constantFrom(20, 140, 700), fc.nat(2))
  .map(([start, length, tag]) =>
    Array.from({ length }, (_, i) => ({ id: start + i, n: (i * tag) % 10, tag })),
  );
const rows = fc.oneof({ weight: 3, arbitrary: fc.array(row, { maxLength: 4 }) }, run);
const write = fc.oneof(
  rows.map((items) => (all) => all.upsert(items)),
  rows.map((items) => (all) => all.prepend(items)),
  rows.map((items) => (all) => all.remove(items.map(({ id }) => id))),
  row.map(
    ({ id, n }) =>
      (all) =>
        all.merge({ id, n, tag: all.get(id)?.tag ?? 0 }),
  ),
  fc.tuple(id, row).map(
    ([id, part]) =>
      (all) =>
        all.update(id, part),
  ),
  fc.tuple(id, fc.nat(30)).map(
    ([id, index]) =>
      (all) =>
        all.move(id, index),
  ),
  id.map((id) => (all) => (all.has(id) ? all.remove(id).upsert(all.get(id)) : all)),
  id.map((from) => (all) => all.setAll(all.toArray().filter(({ id }) => id !== from))),
);
const kind = fc.constantFrom(
  'write',
  'write',
  'write',
  'layer',
  'rollback',
  'undo',
  'query',
  'inner',
);
const script = fc.array(fc.tuple(kind, write, fc.nat(4), fc.boolean()), {
  maxLength: 25,
  size: 'max',
});
const isSameList = (a: readonly unknown[], b: readonly unknown[]) =>
  a.length === b.length && a.every((item, at) => item === b[at]);

it('equals recomputation through every kind of write, and leaves older views unchanged', () => {
  const property = fc.property(
    run,
    fc.nat(4),
    fc.boolean(),
    script,
    (initial, first, isWatched, steps) => {
      const store = new Store({ rows: entities(initial), query: first, inner: 4 - first });
      const history = trackHistory(store, { pick: ['rows'] });
      const queryOf = (key: 'query' | 'inner') =>
        store.select(store.select(key), (at) => queries[at]);
      const view$ = selectView(store.select('rows'), queryOf('query'));
      const stacked$ = selectView(view$, queryOf('inner'));
      const sum$ = selectSum(stacked$, ({ n }) => n / 4);
      const counts$ = selectCounts(view$, ({ tag }) => tag);
      const total$ = selectSum(store.select('rows'), ({ n }) => n);
      if (isWatched) [stacked$, sum$, counts$].forEach((each) => record<unknown>(each));
      const layers: { cancel(): void }[] = [];
      const seen: { view; ids; expected: Row[] }[][] = [];

      for (const [action, change, n, isRead] of steps) {
        const apply = (state) => ({ ...state, rows: change(state.rows) });
        if (action === 'write') store.setState(apply);
        else if (action === 'layer')
          layers.push(store.effect(() => NEVER, { optimistic: apply })());
        else if (action === 'rollback') layers[n % layers.length]?.cancel();
        else if (action === 'undo') history.undo();
        else store.patchState({ [action]: n });
        if (!isRead && !isWatched) continue;

        const { rows, query, inner } = store.snapshot;
        const outer = recompute(rows.toArray(), queries[query]);
        const stacked = recompute(outer, queries[inner]);
        const now = [
          { view: view$.value, ids: view$.value.ids, expected: outer },
          { view: stacked$.value, ids: stacked$.value.ids, expected: stacked },
        ];
        now.forEach(({ view, ids, expected }, level) => {
          const before = seen.at(-1)?.[level];
          const expectedIds = expected.map(({ id }) => id);
          expect([isSameList(view.toArray(), expected), isSameList(ids, expectedIds)]).toEqual([
            true,
            true,
          ]);
          expect([
            view.size,
            view.at(-n * 40),
            view.indexOf(n * 3),
            view.slice(n * 70, -n).length,
          ]).toEqual([
            expected.length,
            expected.at(-n * 40),
            expectedIds.indexOf(n * 3),
            expected.slice(n * 70, -n).length,
          ]);
          if (!before) return;
          expect(view === before.view).toBe(isSameList(expected, before.expected));
          expect(ids === before.ids).toBe(isSameList(ids, before.ids));
        });
        seen.push(now);
        const sizes = [0, 1, 2].map(
          (tag) => [tag, outer.filter((each) => each.tag === tag).length] as const,
        );
        expect(counts$.value).toEqual(new Map(sizes.filter(([, size]) => size)));
        expect([sum$.value, total$.value]).toEqual([
          stacked.reduce((sum, { n }) => sum + n / 4, 0),
          rows.toArray().reduce((sum, { n }) => sum + n, 0),
        ]);
      }
      for (const { view, expected } of seen.flat()) {
        expect([isSameList([...view], expected), view.indexOf(expected.at(-1)?.id)]).toEqual([
          true,
          expected.length - 1,
        ]);
      }
    },
  );
  fc.assert(property, { numRuns: Number(process.env['RUNS'] ?? 120) });
});

it.each([
  ['NaN from a missing field', (a, b) => (a.tag ? a.n : NaN) - b.n],
  ['a boolean', (a, b) => a.n > b.n],
])('loses and doubles no row when compare gives %s', (_, compare) => {
  const property = fc.property(run, fc.array(write, { maxLength: 12 }), (initial, writes) => {
    const store = new Store({ rows: entities(initial) });
    const view$ = selectView(selectView(store.select('rows'), { compare: compare as never }), {});
    for (const change of writes) {
      store.patchState(({ rows }) => ({ rows: change(rows) }));
      const [view, { rows }] = [view$.value, store.snapshot];
      expect([
        view.size,
        [...new Set(view)].filter((each) => rows.get(each.id) === each).length,
      ]).toEqual([rows.size, rows.size]);
      expect(view.at(view.indexOf(rows.ids[0]))).toBe(rows.get(rows.ids[0]));
    }
  });
  fc.assert(property, { numRuns: 40 });
});

it('sums doubles exactly, whatever came and went', () => {
  const scale = 2n ** 200n;
  const term = fc.tuple(
    fc.integer({ min: -7, max: 7 }),
    fc.constantFrom(-106, -54, -53, -52, -1, 0, 1, 53, 54, 107),
  );
  const property = fc.property(fc.array(fc.tuple(fc.nat(5), term), { maxLength: 20 }), (writes) => {
    const store = new Store({ rows: entities<{ id: number; n: number }>() });
    const sum$ = selectSum(store.select('rows'), ({ n }) => n);
    for (const [id, [digits, exponent]] of writes) {
      store.patchState(({ rows }) => ({ rows: rows.upsert({ id, n: digits * 2 ** exponent }) }));
      const exact = [...store.snapshot.rows].reduce(
        (sum, { n }) => sum + BigInt(n * Number(scale)),
        0n,
      );
      expect(sum$.value).toBe(Number(exact) / Number(scale));
    }
  });
  fc.assert(property, { numRuns: 1000 });
});
