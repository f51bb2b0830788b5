import { runInInjectionContext } from '@angular/core';
import { deepEqual, equal } from 'node:assert/strict';
import { of } from 'rxjs';
import { createApplication, createOwner, inApplication } from '../libraries/application.mjs';
import { createTally, sumTo } from './tally.mjs';

const hasStore = (library) => library.store?.define;

export const oneWrite = {
  id: 'one-write',
  title: 'One write, one subscribed selector',
  suits: hasStore,
  start: (library) => watchCount(library, (store, count$) => count$, checkEveryWrite),
};

export const effectCall = {
  id: 'effect-call',
  title: 'One effect call with a synchronous result',
  target: 1,
  suits: (library) => library.effect,
  start: (library) =>
    inApplication(library, () => {
      const store = library.store.define({ count: 0 })();
      const call = library.effect(
        store,
        (input) => of(input),
        (state, count) => ({ count }),
      );
      const tally = createTally();
      let count = 0;
      library.store.watch(store, library.store.selectKey(store, 'count'), tally.listener);
      return { run: () => call(++count), check: (runs) => equal(tally.sum, sumTo(runs)) };
    }),
};

export const keySelectors = {
  id: 'key-selectors',
  title: '1,000 key selectors over 20 keys, one key written',
  suits: hasStore,
  start: (library) => watchKeys(library, library.store.selectKey),
};

export const functionSelectors = {
  id: 'function-selectors',
  title: '1,000 function selectors over 20 keys, one key written',
  suits: hasStore,
  start: (library) =>
    watchKeys(library, (store, key) =>
      library.store.select(
        store,
        (state) => state[key],
        (signals) => signals[key](),
      ),
    ),
};

export const diamonds = {
  id: 'diamonds',
  title: 'Three layers of diamonds',
  suits: hasStore,
  start(library) {
    const { derive, combine } = library.store;
    const diamond = (store, top) =>
      combine(
        store,
        derive(store, top, (value) => value + 1),
        derive(store, top, (value) => value - 1),
        (left, right) => left + right,
      );
    return watchCount(
      library,
      (store, count$) => diamond(store, diamond(store, diamond(store, count$))),
      (tally, writes) => {
        equal(tally.last, 8 * writes);
        // Mixed values on the way cost a peer time, but do not disqualify it.
        equal(tally.count > writes, true);
      },
    );
  },
};

export const lifecycle = {
  id: 'lifecycle',
  title: 'Create a store, subscribe five selectors, destroy',
  suits: hasStore,
  start(library) {
    const { define, selectKey, watch, write, settle, destroy } = library.store;
    const initial = { a: 1, b: 2, c: 3, d: 4, e: 5 };
    const keys = Object.keys(initial);
    const create = define(initial);
    const application = createApplication(library.providers);
    const tally = createTally();
    let owners, store, subscriptions;
    const open = () => {
      store = create();
      subscriptions = keys.map((key) => watch(store, selectKey(store, key), tally.listener));
      settle?.(store);
    };
    return {
      // Making the component is Angular's work, whichever store it holds.
      prepare: (runs) => (owners = Array.from({ length: runs }, () => createOwner(application))),
      run() {
        const owner = owners.pop();
        runInInjectionContext(owner, open);
        if (destroy) destroy(store, subscriptions, owner);
        else owner.destroy();
      },
      check(runs) {
        write(store, { update: (state) => ({ ...state, a: 9 }), patch: () => ({ a: 9 }) });
        deepEqual([tally.count, tally.sum], [5 * runs, 15 * runs]);
      },
    };
  },
};

export const derivedSignal = {
  id: 'derived-signal',
  title: 'Patch, then read a derived signal',
  suits: (library) => library.signals,
  start: (library) =>
    inApplication(library, () => {
      const { patch, derive } = library.signals;
      const store = library.store.define({ count: 0, label: 'counter' })();
      const doubled = derive(store, 'count', (count) => count * 2);
      let count = 0;
      let sum = 0;
      return {
        run() {
          patch(store, { count: ++count });
          sum += doubled();
        },
        check: (runs) => equal(sum, 2 * sumTo(runs)),
      };
    }),
};

function watchCount(library, build, check) {
  return inApplication(library, () => {
    const { define, selectKey, watch, write, settle } = library.store;
    const store = define({ count: 0, label: 'counter' })();
    const tally = createTally();
    watch(store, build(store, selectKey(store, 'count')), tally.listener);
    settle?.(store);
    let count = 0;
    const change = { update: (state) => ({ ...state, count }), patch: () => ({ count }) };
    return {
      run() {
        count++;
        write(store, change);
      },
      check: (runs) => check(tally, runs),
    };
  });
}

function checkEveryWrite(tally, writes) {
  deepEqual([tally.count, tally.sum], [1 + writes, sumTo(writes)]);
}

/** Each key has 50 selectors. The writes take the keys in turn. */
function watchKeys(library, select) {
  return inApplication(library, () => {
    const { define, watch, write, settle } = library.store;
    const keys = Array.from({ length: 20 }, (_, index) => `key${index}`);
    const store = define(Object.fromEntries(keys.map((key) => [key, 0])))();
    const tally = createTally();
    for (let index = 0; index < 1000; index++) {
      watch(store, select(store, keys[index % 20]), tally.listener);
    }
    settle?.(store);
    let value = 0;
    const change = {
      update: (state) => ({ ...state, [keys[value % 20]]: value }),
      patch: () => ({ [keys[value % 20]]: value }),
    };
    return {
      run() {
        value++;
        write(store, change);
      },
      check: (runs) => deepEqual([tally.count, tally.sum], [1000 + 50 * runs, 50 * sumTo(runs)]),
    };
  });
}
