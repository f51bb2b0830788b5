import { deepEqual, equal } from 'node:assert/strict';
import { inApplication } from '../libraries/application.mjs';
import { sluice } from '../libraries/sluice.mjs';
import { createTally, sumTo } from './tally.mjs';

const size = 10_000;
/** A prime, so that stepping by it visits every position, in no helpful order. */
const stride = 7919;
const hasCollection = (library) => library.entities && !library.entities.handWritten;

export const updateByNumber = {
  id: 'entity-update-number',
  title: 'Update one of 10,000 entities, 1,000 rows watched, number ids',
  suits: (library) => library.entities,
  start: (library) => updateWatched(library, numberId),
};

export const updateByString = {
  id: 'entity-update-string',
  title: 'Update one of 10,000 entities, 1,000 rows watched, string ids',
  target: 500,
  suits: (library) => library.entities,
  start: (library) => updateWatched(library, stringId),
};

export const loadByNumber = {
  id: 'entity-load-number',
  title: 'Load 10,000 entities, number ids',
  target: 1,
  suits: hasCollection,
  start: (library) => load(library, numberId),
};

export const loadByString = {
  id: 'entity-load-string',
  title: 'Load 10,000 entities, string ids',
  target: 1,
  suits: hasCollection,
  start: (library) => load(library, stringId),
};

export const addAndRemove = {
  id: 'entity-add-remove',
  title: 'Add one, remove one and read `ids`, of 10,000, string ids',
  target: 2,
  suits: hasCollection,
  start(library) {
    const { create, setAll, addAndRemove, ids } = library.entities;
    const store = inApplication(library, create);
    const live = rows(size, stringId);
    setAll(store, [...live]);
    let next = size;
    let found = 0;
    return {
      run() {
        const slot = (next * stride) % size;
        const removed = live[slot];
        const added = (live[slot] = row(next++, stringId));
        addAndRemove(store, added, removed.id);
        if (ids(store)[size - 1] === added.id) found++;
      },
      check(runs) {
        equal(found, runs);
        deepEqual(
          contents(library, store),
          live.toSorted((a, b) => a.position - b.position),
        );
      },
    };
  },
};

export const prepend = {
  id: 'entity-prepend',
  title: 'Prepend to 10,000 entities, beside appending',
  target: 0.5,
  suits: (library) => library.addOne,
  start({ addOne, addsAt }) {
    const base = sluice.entities.create().snapshot.rows.setAll(rows(size, stringId));
    let [collection, next] = [base, size];
    return {
      // From the same 10,000 again after every 1,000, so that the size stays about the same.
      run: () => (collection = addOne(next % 1000 ? collection : base, row(next++, stringId))),
      check: (runs) => equal(collection.ids.at(addsAt), stringId(size + runs - 1)),
    };
  },
};

export function rows(count, idOf) {
  return Array.from({ length: count }, (_, index) => row(index, idOf));
}

function numberId(index) {
  return index;
}

export function stringId(index) {
  return `order-${index}`;
}

function row(position, idOf) {
  return { id: idOf(position), position, value: 0 };
}

function contents({ entities }, store) {
  return Array.from(entities.ids(store), (id) => entities.get(store, id));
}

/** Every tenth row is watched, and each write changes a watched one. */
function updateWatched(library, idOf) {
  return inApplication(library, () => {
    const { create, setAll, update, get, selectEach } = library.entities;
    const store = create();
    const items = rows(size, idOf);
    setAll(store, items);
    const watched = items.filter((item) => item.position % 10 === 0).map((item) => item.id);
    const tally = createTally();
    for (const selector of selectEach(store, watched)) {
      library.store.watch(store, selector, (item) => tally.listener(item.value));
    }
    library.store.settle?.(store);
    const idAt = (write) => watched[(write * stride) % watched.length];
    let value = 0;
    return {
      run: () => update(store, idAt(++value), { value }),
      check(runs) {
        deepEqual([tally.count, tally.sum], [1000 + runs, sumTo(runs)]);
        equal(get(store, idAt(runs)).value, runs);
      },
    };
  });
}

function load(library, idOf) {
  const { create, setAll, ids, get } = library.entities;
  const store = inApplication(library, create);
  const lists = [rows(size, idOf), rows(size, (index) => idOf(size + index))];
  let loads = 0;
  let found = 0;
  return {
    // Two lists with no id in common take turns. The reads catch an index that was put off.
    run() {
      const list = lists[++loads % 2];
      setAll(store, list);
      if (ids(store).length === size && get(store, list[loads % size].id)) found++;
    },
    check(runs) {
      equal(found, runs);
      deepEqual(contents(library, store), lists[loads % 2]);
    },
  };
}
