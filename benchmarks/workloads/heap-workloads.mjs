// Runs in a child process: long repetitions inside one application that lives on.
import { createApplication, createOwner } from '../libraries/application.mjs';
import { runInInjectionContext } from '@angular/core';
import { deepEqual } from 'node:assert/strict';
import { setImmediate } from 'node:timers/promises';
import { injectCollector, Store } from 'ngx-sluice';
import { NEVER, Subject } from 'rxjs';
import { usedHeap } from '../harness/used-heap.mjs';
import { openRemote } from './pending-changes.mjs';
import { createTally } from './tally.mjs';

const warmUp = 1000;
const workloads = {
  lifecycles,
  effectCalls: () => effectCalls(Infinity),
  failingCalls: () => effectCalls(10),
  remoteChanges,
};

/** By how many bytes the heap grows over that many repetitions. */
export async function retainedBytes(id, repetitions) {
  const application = createApplication();
  const task = runInInjectionContext(application, () => workloads[id](application));
  await repeat(task, warmUp);
  const before = await usedHeap();
  await repeat(task, repetitions);
  const after = await usedHeap();
  // Using these here keeps them, and whatever they leak, alive during the reading above.
  task.check(warmUp + repetitions);
  application.destroy();
  return after - before;
}

/** Each component's store is tied to things that outlive it: a root store, a feed, a request. */
function lifecycles(application) {
  const root = new Store({ base: 1 });
  const base$ = root.select('base');
  const feed = new Subject();
  const tally = createTally();
  const open = () => {
    const store = new Store({ count: 0 });
    const total$ = store.select(base$, store.select('count'), (base, count) => base + count);
    total$.subscribe(tally.listener);
    tally.listener(total$.signal());
    store.connect(feed, (state, count) => ({ count }));
    store.effect(() => NEVER)();
    injectCollector().add(base$.subscribe());
  };
  return {
    run() {
      const owner = createOwner(application);
      runInInjectionContext(owner, open);
      feed.next(1);
      owner.destroy();
    },
    check(runs) {
      root.setState({ base: 5 });
      deepEqual([tally.count, tally.sum, feed.observed], [3 * runs, 4 * runs, false]);
    },
  };
}

/** Each call has a key of its own and an optimistic change. One in `failEvery` fails. */
function effectCalls(failEvery) {
  const store = new Store({ saved: 0 });
  const failures = createTally();
  const error = new Error('Refused');
  let response;
  let calls = 0;
  const save = store.effect(() => (response = new Subject()), {
    key: (call) => call,
    optimistic: ({ saved }) => ({ saved: saved + 1 }),
    onError: (_, call) => failures.listener(call),
  });
  return {
    run() {
      save(++calls);
      if (calls % failEvery === 0) return response.error(error);
      response.next(calls);
      response.complete();
    },
    check: (runs) =>
      deepEqual(
        [store.snapshot.saved, failures.count, save.status().pending],
        [runs - runs / failEvery, runs / failEvery, 0],
      ),
  };
}

/** Ever new records, each created, edited, refused an edit and removed, under a load that is replaced. */
function remoteChanges() {
  const { store, remote, open, settleAll } = openRemote([]);
  const steps = [
    (id) => remote.create({ id }),
    (id) => remote.update(id, { value: 1 }),
    (id) => (remote.update(id, { value: 2 }), open.pop().error(new Error('Refused'))),
    (id) => remote.remove(id),
  ];
  let changes = 0;
  return {
    run() {
      if (changes % 1000 === 0) {
        remote.load();
        open.pop();
      }
      steps[changes % 4](Math.floor(changes++ / 4));
      settleAll();
    },
    check: () =>
      deepEqual(
        [store.snapshot.rows.size, remote.queue$.value, remote.load.status().pending],
        [0, [], 1],
      ),
  };
}

async function repeat(task, repetitions) {
  for (let done = 1; done <= repetitions; done++) {
    task.run();
    if (done % 1000 === 0) await setImmediate();
  }
}
