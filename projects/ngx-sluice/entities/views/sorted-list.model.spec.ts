import fc from 'fast-check';
import { SortedList } from './sorted-list';

const probeFor = (item: number) => (other: number) => item - other;
const range = (start: number, length: number, step = 1) =>
  Array.from({ length }, (_, i) => start + i * step);

// Runs are long enough to split and to empty whole branches of a tree with three levels.
const run = fc.tuple(
  fc.boolean(),
  fc.oneof(fc.constant(0), fc.nat(4000)),
  fc.constantFrom(1, 60, 1500, 5000),
);

it('equals a sorted array while its tree grows and shrinks, and leaves older versions alone', () => {
  const property = fc.property(
    fc.constantFrom(0, 1, 24, 25, 577, 1300),
    fc.array(run, { minLength: 1, maxLength: 4 }),
    (length, runs) => {
      const initial = range(0, length, 3);
      const members = new Set(initial);
      const versions = [{ list: SortedList.from(initial), expected: initial }];
      for (const [isAdded, start, count] of runs) {
        let { list } = versions.at(-1)!;
        for (const item of range(start, count)) {
          const place = list.find(item, probeFor(item));
          if (isAdded && !place) list = list.insert(item, probeFor(item));
          if (!isAdded && place) list = list.replace(place, []);
          members[isAdded ? 'add' : 'delete'](item);
        }
        versions.push({ list, expected: [...members].sort((a, b) => a - b) });
      }
      for (const { list, expected } of versions) {
        const surroundings = expected.map((item) => {
          const place = list.find(item, probeFor(item))!;
          return [list.indexAt(place), list.neighbourOf(place, -1), list.neighbourOf(place, 1)];
        });
        expect(list.slice(0, list.size).join()).toBe(expected.join());
        expect(surroundings.join()).toBe(
          expected.map((_, at) => [at, expected[at - 1], expected[at + 1]]).join(),
        );
      }
    },
  );
  fc.assert(property, { numRuns: 30 });
});

it('keeps its leaves small as it grows, and loses its levels as it shrinks', () => {
  const items = range(0, 3000);
  let list = SortedList.from<number>([]);
  const placeOf = (item: number) => list.find(item, probeFor(item))!;
  for (const item of items) list = list.insert(item, probeFor(item));
  expect(Math.max(...items.map((item) => placeOf(item).leaf.length))).toBeLessThanOrEqual(48);
  expect(placeOf(0).path).toHaveLength(2);

  for (const item of items.slice(1)) list = list.replace(placeOf(item), []);
  expect(placeOf(0).path).toEqual([]);
});

it('never probes an item that has left', () => {
  let list = SortedList.from(range(0, 1300));
  const probedAfterLeaving: number[] = [];
  const left = new Set<number>();
  for (const item of range(0, 650, 2)) {
    const place = list.find(item, (other) => {
      if (left.has(other)) probedAfterLeaving.push(other);
      return item - other;
    });
    list = list.replace(place!, []);
    left.add(item);
  }
  expect(probedAfterLeaving).toEqual([]);
});
