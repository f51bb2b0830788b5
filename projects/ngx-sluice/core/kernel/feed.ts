import { effect, type Injector, isSignal, type Signal, untracked } from '@angular/core';
import { SluiceError } from 'ngx-sluice/operators';
import { from, Observable, type ObservableInput, Subscription } from 'rxjs';
import { addTo } from '../collector/add-to';
import { FEED_WITHOUT_INJECTOR } from '../error-codes';
import { currentInjector } from '../injection/current-injector';
import { destroyRefOf } from '../injection/look-up';
import { whenDestroyed } from '../injection/when-destroyed';
import type { Kernel } from './kernel';

/** The options of `connect`, on a store or an effect. */
export interface ConnectOptions {
  /** The feed also ends with this injector. Default: that of the injection context, if any. */
  readonly injector?: Injector;
}

/** Passes a source's values to `consume` until the source, the store or the caller ends. */
export function connectFeed<S, T>(
  kernel: Kernel<S>,
  source: ObservableInput<T> | Signal<T>,
  consume: (value: T, stop: () => void) => void,
  options?: ConnectOptions,
): Subscription {
  const injector = options?.injector ?? currentInjector();
  const values$ = isSignal(source)
    ? signalValues(kernel.name, source as Signal<T>, injector ?? kernel.injector)
    : from(source);

  kernel.openStreams++;
  const feed = new Subscription(() => kernel.openStreams--);
  const stop = (): void => feed.unsubscribe();
  feed.add(kernel.onEnd(stop));
  feed.add(whenDestroyed(destroyRefOf(injector), stop));
  untracked(() =>
    values$.pipe(addTo(feed)).subscribe({
      next: (value) => kernel.guard(() => consume(value, stop)),
      error: (error: unknown) => {
        stop();
        kernel.report(error);
      },
      complete: stop,
    }),
  );
  return feed;
}

/** Unlike `toObservable`, this lets go of the signal on unsubscribe, not only on destroy. */
function signalValues<T>(name: string, source: Signal<T>, injector?: Injector): Observable<T> {
  if (!injector) {
    throw new SluiceError(
      FEED_WITHOUT_INJECTOR,
      `${name}: connect`,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        'needs an injector to watch a signal. Call it in an injection context, or pass { injector }.',
    );
  }
  return new Observable((subscriber) => {
    const forward = (): void => {
      try {
        subscriber.next(source());
      } catch (error) {
        subscriber.error(error);
      }
    };
    const watcher = effect(forward, { injector, manualCleanup: true });
    return () => watcher.destroy();
  });
}
