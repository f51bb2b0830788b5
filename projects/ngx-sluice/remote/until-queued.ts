import { SluiceError } from 'ngx-sluice';
import {
  ɵlaterOutcomes as laterOutcomes,
  ɵstartBackgroundTimer as startBackgroundTimer,
} from 'ngx-sluice/internal';
import { defer, EMPTY, filter, map, merge, Observable, switchMap, take, takeUntil } from 'rxjs';
import { stalledIn } from './changes/stalled';
import { changesOfCalls } from './changes/change-queue';
import { BAD_ARGUMENT } from './error-codes';
import type { RemoteCall } from './remote-call';

/** `navigator.onLine` can be wrong, so a server gets this long to answer all the same. */
const OFFLINE_GRACE_MS = 1000;

/**
 * The same call, for a Save button that must not wait for the network. It takes the call of a collection, an
 * action or a remote value, in any tab. The change itself goes on as before.
 *
 * The outcome is `queued` as soon as the outbox has stored the change and one of these holds:
 *
 * - The change will be tried again, or is paused.
 * - It waits for such a change: one of its own record or of a parent, or enough of them to use up
 *   `concurrency`.
 * - It has had no answer after a second in which the browser is offline.
 *
 * Otherwise the outcome is the call's own, so a refusal still shows. That is also so without an outbox, and
 * when the change could not be stored.
 *
 * @example
 * const save = async (orders: RemoteCollection<Order, number>) => {
 *   const { status } = await untilQueued(orders.update(7, { status: 'paid' })).outcome;
 *   return status === 'done' || status === 'queued';
 * };
 */
export function untilQueued<T>(call: RemoteCall<T>): RemoteCall<T> {
  const { outcome, stored } = checkCall(call);
  const change = changesOfCalls.get(stored);
  if (!change) return call;
  const [job, setup, lanes, queue] = change;

  const stalled$ = defer(() => stalledIn({ setup, lanes, queue })).pipe(
    filter((stalled) => stalled.has(job)),
  );
  const queued$ = defer(() => stored).pipe(
    switchMap((isStored) => (isStored ? merge(stalled$, offline()) : EMPTY)),
    // One that has just ended is about to say how.
    filter(() => lanes.isQueued(job) && job.change.state !== 'failed'),
    map(() => ({ status: 'queued' }) as const),
    take(1),
    takeUntil(outcome),
  );
  return {
    stored,
    outcome: new Promise((resolve) => {
      void outcome.then(resolve);
      queued$.subscribe((queued) => {
        laterOutcomes.set(queued, outcome);
        resolve(queued);
      });
    }),
  };
}

/** For a request that hangs without a network, where most fail at once. */
function offline(): Observable<void> {
  return new Observable((subscriber) => {
    let cancel: (() => void) | undefined;
    const check = (): void => void (navigator.onLine === false && subscriber.next());
    const wait = (): void => {
      cancel?.();
      if (navigator.onLine === false) cancel = startBackgroundTimer(check, OFFLINE_GRACE_MS);
    };
    wait();
    window.addEventListener('offline', wait);
    return () => {
      cancel?.();
      window.removeEventListener('offline', wait);
    };
  });
}

function checkCall<T>(call: RemoteCall<T> | undefined): RemoteCall<T> {
  if (call?.outcome && 'stored' in call) return call;
  throw new SluiceError(
    BAD_ARGUMENT,
    'untilQueued: call',
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      'must be what a create, an update, a remove or an action returns, and not its outcome.',
  );
}
