import { deepEqual } from 'node:assert/strict';
import { summarise } from '../libraries/lists.mjs';

const statuses = ['open', 'packed', 'shipped', 'delivered'];
/** In ms. These paths are long, ours and TanStack DB's alike, and V8 takes seconds to optimise them. */
const warmUp = 4000;
/** In ms. A shorter round on a large heap is all in a garbage collection or all outside one. */
const roundTime = 250;
const hasLists = (library) => library.lists;
const isOursOrPlain = (library) => library.name === 'ngx-sluice' || library.lists?.isPlain;

const bySize = (id, title, rest) =>
  [10_000, 100_000].map((size) => ({
    ...rest,
    roundTime,
    id: `${id}-${size / 1000}k`,
    title: `${title}, ${size.toLocaleString('en-US')} rows`,
    start: (library) => rest.start(library, size),
  }));

export const listWorkloads = [
  ...bySize('list-edit', 'One edit', {
    target: 30,
    suits: hasLists,
    warmUp,
    start: (library, size) => editing(library, size, (list, id, changes) => list.edit(id, changes)),
  }),
  ...bySize('list-optimistic', 'One optimistic edit, then its confirmation', {
    target: 10,
    suits: hasLists,
    warmUp,
    start: (library, size) => ({
      ...editing(library, size, (list, id, changes, read) =>
        list.editOptimistically(id, changes, read),
      ),
      isAsync: true,
    }),
  }),
  ...bySize('list-build', 'The first build', {
    target: 1 / 1.5,
    suits: isOursOrPlain,
    start: building,
  }),
  ...bySize('list-query', 'A new filter and sort', {
    target: 1 / 1.5,
    suits: isOursOrPlain,
    start: querying,
  }),
  {
    id: 'list-pages',
    title: '100 pages of 1,000 rows arriving',
    target: 5,
    suits: isOursOrPlain,
    start: paging,
  },
];

/** Three quarters of the rows, by a number. `hidden` and `sortBy` say the same for a query builder. */
const byTotal = {
  hidden: 'delivered',
  sortBy: 'total',
  where: (row) => row.status !== 'delivered',
  compare: (a, b) => a.total - b.total,
};
const byDue = { where: (row) => row.status !== 'open', compare: (a, b) => a.due - b.due };

/** A number that looks random, and is another for each `n`, so that no two rows tie. */
function scatter(n) {
  const mixed = Math.imul(n + 1, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 0;
}

function fieldsFor(n) {
  return { status: statuses[(scatter(n) >>> 9) % 4], quantity: 1 + (n % 40), total: scatter(n) };
}

function orders(size) {
  return Array.from({ length: size }, (_, n) => ({
    id: `order-${n}`,
    ...fieldsFor(n),
    due: scatter(-2 - n),
  }));
}

function expectShown({ first, sum, counts }, rows, { where, compare }) {
  const expected = summarise(rows.filter(where).sort(compare));
  const idsOf = (some) => some.map(({ id }) => id);
  deepEqual(
    [idsOf(first), sum, new Map(counts)],
    [idsOf(expected.first), expected.sum, expected.counts],
  );
}

/** Each edit gives a row another place, quantity and maybe status. */
function editing(library, size, edit) {
  const list = library.lists.open(orders(size), byTotal);
  const indexAt = (run) => (run * 7919) % size;
  let [edits, shown] = [0];
  const read = () => (shown = list.read());
  list.watch();
  return {
    run() {
      const done = edit(list, `order-${indexAt(++edits)}`, fieldsFor(size + edits), read);
      return done instanceof Promise ? done.then(read) : read();
    },
    check(runs) {
      const rows = orders(size);
      for (let run = 1; run <= runs; run++)
        Object.assign(rows[indexAt(run)], fieldsFor(size + run));
      expectShown(shown, rows, byTotal);
    },
  };
}

function building(library, size) {
  const rows = orders(size);
  const list = library.lists.open(rows, byTotal);
  let shown;
  return {
    run() {
      const stop = list.watch();
      shown = list.read();
      stop();
    },
    check: () => expectShown(shown, rows, byTotal),
  };
}

function querying(library, size) {
  const rows = orders(size);
  const list = library.lists.open(rows, byTotal);
  let [query, shown] = [byTotal];
  list.watch();
  return {
    run() {
      list.setQuery((query = query === byTotal ? byDue : byTotal));
      shown = list.read();
    },
    check: () => expectShown(shown, rows, query),
  };
}

function paging(library) {
  const rows = orders(100_000);
  const pages = Array.from({ length: 100 }, (_, page) =>
    rows.slice(page * 1000, (page + 1) * 1000),
  );
  let shown;
  return {
    run() {
      const list = library.lists.open([], byTotal);
      const stop = list.watch();
      for (const page of pages) {
        list.append(page);
        shown = list.read();
      }
      stop();
    },
    check: () => expectShown(shown, rows, byTotal),
  };
}
