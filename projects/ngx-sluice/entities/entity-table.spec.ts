import { entities, tableOf } from './entities';
import { hashOf } from './entity-id';
import { TwoEndedArray } from './two-ended-array';

/** Every object that can be reached from `root` through properties. */
function reachable(root: unknown, seen = new Set<unknown>()) {
  if (typeof root !== 'object' || root === null || seen.has(root)) return seen;
  seen.add(root);
  for (const child of Object.values(root)) reachable(child, seen);
  return seen;
}

const rowsOf = (length: number) =>
  entities(Array.from({ length }, (_, n) => ({ id: `row-${n}`, n })));

it('stays the same size under endless adding and removing', () => {
  let rows = rowsOf(100);
  const loaded = reachable(tableOf(rows)).size;
  // The first row stays, so that the span of positions keeps growing.
  for (let n = 100; n < 20_000; n++)
    rows = rows.upsert({ id: `row-${n}`, n }).remove(`row-${n - 99}`);
  expect(rows.size).toBe(100);
  expect(reachable(tableOf(rows)).size).toBeLessThan(1.25 * loaded);
});

it('shrinks to almost nothing when emptied', () => {
  const rows = rowsOf(2000);
  expect(reachable(tableOf(rows.remove(rows.ids))).size).toBeLessThan(15);
});

it.each([32, 1023, 1024, 1025, 16_384])(
  'makes few new objects for any write to %d rows',
  (length) => {
    const rows = rowsOf(length);
    const shared = reachable(tableOf(rows));
    const writes = [
      rows.update('row-7', { n: -1 }),
      rows.update('row-7', { id: 'saved' }),
      rows.upsert({ id: 'new', n: -1 }),
      rows.prepend({ id: 'new', n: -1 }),
      rows.remove('row-7'),
    ];
    for (const next of writes) {
      expect(reachable(tableOf(next), new Set(shared)).size - shared.size).toBeLessThan(50);
    }
  },
);

it.each([
  ['a counter', (n) => n],
  ['multiples of 1,024', (n) => n * 1024],
  ['multiples of 65,536', (n) => n * 65_536],
  ['timestamps', (n) => 1.7e12 + n * 1000],
  ['fractions', (n) => 1 / (n + 2)],
  ['numbered names', (n) => `order-${n}`],
])('spreads %s over the buckets', (_, idOf) => {
  const loads = new Array(4096).fill(0);
  for (let n = 0; n < 4096; n++) loads[hashOf(idOf(n)) % 4096]++;
  expect(Math.max(...loads)).toBeLessThan(12);
});

it('tells apart ids with the same hash', () => {
  const ids = [0.5, '0.5'];
  expect(hashOf(ids[0])).toBe(hashOf(ids[1]));
  expect(entities(ids.map((id) => ({ id }))).remove(0.5).ids).toEqual(['0.5']);
});

it('keeps positions apart beyond 32 bits', () => {
  const array = TwoEndedArray.from(['low']);
  array.set(2 ** 45 + 1, 'highest');
  array.set(2 ** 32, 'high');
  expect([0, 2 ** 32, 2 ** 45 + 1, 1].map((index) => array.get(index))).toEqual([
    'low',
    'high',
    'highest',
    undefined,
  ]);
  expect(array.values(3)).toEqual(['low', 'high', 'highest']);
});
