import { type Injector, NgZone, PendingTasks, PLATFORM_ID } from '@angular/core';
import { SluiceError } from 'ngx-sluice';
import { defer, Observable } from 'rxjs';
import type { EntryHost } from './cache-entry';
import { BAD_OPTION } from './error-codes';

type Fetch<K, T> = EntryHost<K, T>['fetch'];

/** On the server, has a render wait for each request's first answer or its end, and no longer. */
export function waitingOnServer<K, T>(fetch: Fetch<K, T>, injector?: Injector): Fetch<K, T> {
  if (!injector) {
    throw new SluiceError(
      BAD_OPTION,
      'RequestCache: waitOnServer',
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        'needs an injector. Make the cache in an injection context, or pass { injector }.',
    );
  }
  if (injector.get(PLATFORM_ID, null) !== 'server') return fetch;
  const [tasks, zone] = [injector.get(PendingTasks), injector.get(NgZone)];

  return (key, context) =>
    new Observable((subscriber) => {
      const release = tasks.add();
      const deliver = (event: () => void): void => {
        zone.run(event);
        release();
      };
      // In the zone, a source that polls would hold the render for ever.
      zone.runOutsideAngular(() =>
        new Observable<T>((link) => {
          subscriber.add(link);
          defer(() => fetch(key, context)).subscribe(link);
        }).subscribe({
          next: (value) => deliver(() => subscriber.next(value)),
          error: (error) => deliver(() => subscriber.error(error)),
          complete: () => deliver(() => subscriber.complete()),
        }),
      );
      return release;
    });
}
