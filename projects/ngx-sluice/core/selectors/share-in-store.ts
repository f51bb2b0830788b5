import { type ShareOptions, shareWith } from 'ngx-sluice/operators';
import { filter, map, Observable } from 'rxjs';
import type { AnyKernel } from '../kernel/kernel';

/**
 * `shareWith` for a store's selectors. It replays nothing that a reset has outdated, and a delayed
 * reset of the share does not keep a zone.js application unstable.
 */
export function shareInStore<T>(
  kernel: AnyKernel,
  source$: Observable<T>,
  share?: ShareOptions,
): Observable<T> {
  let emissions = 0;
  const shared$ = source$.pipe(
    map((value) => [value, ++emissions, kernel.resets.version] as const),
    shareWith(share),
    filter(([, emission, resets]) => emission === emissions || resets === kernel.resets.version),
    map(([value]) => value),
  );
  return new Observable((subscriber) => {
    // Between the two, so that leaving is ours to do, and can still stop a synchronous source.
    new Observable<T>((link) => {
      subscriber.add(() => kernel.zone.runOutsideAngular(() => link.unsubscribe()));
      shared$.subscribe(link);
    }).subscribe({
      next: (value) => subscriber.next(value),
      error: (error) => subscriber.error(error),
      complete: () => subscriber.complete(),
    });
  });
}
