// Runs in a child process, which serves one number of pending changes.
import { inApplication } from '../libraries/application.mjs';
import { deepEqual } from 'node:assert/strict';
import { setImmediate } from 'node:timers/promises';
import { Store } from 'ngx-sluice';
import { entities, selectEntity } from 'ngx-sluice/entities';
import { remoteCollection } from 'ngx-sluice/remote';
import { Subject } from 'rxjs';
import { watchRunningShare } from '../harness/running-share.mjs';
import { rows, stringId } from './entity-workloads.mjs';

const changesPerRound = 20_000;

/** Milliseconds to make and to settle one change, in bursts of `pending` over 10,000 rows. */
export async function timePerChange(pending, watchesQueue) {
  const { store, remote, settleAll } = openRemote(rows(10_000, stringId));
  selectEntity(store.select('rows'), stringId(0)).subscribe();
  remote.status$.subscribe();
  if (watchesQueue) watchAsGenerated(store, remote);
  const runningShare = watchRunningShare();
  const start = performance.now();
  for (let value = 0; value < changesPerRound; await setImmediate()) {
    for (let made = 0; made < pending; made++)
      remote.update(stringId((++value * 7919) % 10_000), { value });
    deepEqual(remote.status$.value.pending, pending);
    settleAll();
  }
  const time = ((performance.now() - start) * runningShare()) / changesPerRound;
  deepEqual(
    [store.snapshot.rows.get(stringId(0)).value, remote.queue$.value],
    [changesPerRound, []],
  );
  return time;
}

/** `queue$`, and the selectors of the store that `--entity` generates. */
function watchAsGenerated(store, { queue$, failed$ }) {
  const items$ = store.select(store.select('rows'), (items) => items.toArray());
  const count$ = store.select(items$, (items) => items.length);
  // What earlier releases generated in place of `failed$`.
  const filtered$ = store.select(queue$, (queue) =>
    queue.filter(({ state }) => state === 'failed'),
  );
  for (const selector of [queue$, failed$, items$, count$, filtered$]) selector.subscribe();
}

/** A remote collection whose requests stay open until `settleAll`. */
export function openRemote(items) {
  const open = [];
  const request = () => open[open.push(new Subject()) - 1];
  const store = inApplication({ providers: [] }, () => new Store({ rows: entities(items) }));
  const handlers = { load: request, create: request, update: request, remove: request };
  const remote = remoteCollection(store, 'rows', { ...handlers, onError: () => undefined });
  return {
    store,
    remote,
    open,
    settleAll() {
      while (open.length > 0) open.shift().next(null);
    },
  };
}
