import { Observable } from 'rxjs';
import type { EffectCall } from './scheduler/call';

/**
 * An effect's call as an observable, for a resolver or a guard. It calls at subscription, emits the
 * last result and completes, and cancels the call on unsubscribe. It errors if the call fails, and
 * completes empty after any other ending.
 *
 * @example
 * const firstPage$ = resultOf(() => store.loadPage(1));
 */
export function resultOf<R>(call: () => EffectCall<R>): Observable<R> {
  return new Observable((subscriber) => {
    const started = call();
    void started.outcome.then((outcome) => {
      if (outcome.status === 'failed') return subscriber.error(outcome.error);
      if (outcome.status === 'done') subscriber.next(outcome.value);
      subscriber.complete();
    });
    return () => started.cancel();
  });
}
