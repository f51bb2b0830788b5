import { type MonoTypeOperatorFunction, Observable, Subscription } from 'rxjs';
import type { Collector } from './collector';

/**
 * Makes each subscription a member of `owner`, and completes it when the owner ends or is cleared.
 * If the owner has ended, the source is not subscribed. Put it last in the pipe.
 *
 * @example
 * const collector = new Collector();
 * interval(1000).pipe(addTo(collector)).subscribe();
 */
export function addTo<T>(owner: Collector | Subscription): MonoTypeOperatorFunction<T> {
  return (source) =>
    new Observable((subscriber) => {
      const member = new Subscription(() => subscriber.closed || subscriber.complete());
      subscriber.add(member);
      owner.add(member);
      if (!subscriber.closed) source.subscribe(subscriber);
    });
}
