import {
  assertInInjectionContext,
  computed,
  effect,
  inject,
  Injector,
  signal,
  type Signal,
  untracked,
} from '@angular/core';
import { injectCollector, SluiceError } from 'ngx-sluice';
import { type ɵCacheKey as CacheKey, ɵtoCacheKey as toCacheKey } from 'ngx-sluice/internal';
import { type Observable, Subscription } from 'rxjs';
import { checkSwitch } from './check-switch';
import { BAD_ARGUMENT } from './error-codes';
import type { RequestState } from './request-state';

/**
 * Watches the key that a function of signals returns, in a `RequestCache`, a query or a lookup, until the
 * injection context or the given injector ends. It fetches nothing for `undefined`.
 *
 * It never shows one key's value for another, unless you ask. With `keepPrevious`, the last key's value
 * stays, marked `isPrevious`, until the new key has a value or an error. A key of `undefined`, the cache's
 * `clear` and a reset of the store also end that.
 *
 * @example
 * class OrderDetail {
 *   readonly id = signal<number | undefined>(7);
 *   readonly order = requestSignal(cache, () => this.id());
 * }
 */
export function requestSignal<K, T>(
  source: { watch(key: K): Observable<RequestState<T>> },
  key: NoInfer<() => K | undefined>,
  options?: { readonly injector?: Injector; readonly keepPrevious?: boolean },
): Signal<RequestState<T>> {
  if (typeof key !== 'function' || typeof source?.watch !== 'function') {
    throw new SluiceError(
      BAD_ARGUMENT,
      `requestSignal: ${typeof key === 'function' ? 'cache' : 'key'}`,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        'is wrong. Pass a cache, a query or a lookup, and a function that returns the key: () => this.id().',
    );
  }
  const keepsPrevious = checkSwitch('requestSignal', 'keepPrevious', options?.keepPrevious);
  if ((typeof ngDevMode === 'undefined' || ngDevMode) && !options?.injector) {
    assertInInjectionContext(requestSignal);
  }
  const injector = options?.injector ?? inject(Injector);
  const collector = injectCollector({ injector });
  let current: Watch<T> | undefined;
  /** Still watched while it shows, so that an edit or a reset reaches it. */
  let previous: Watch<T> | undefined;

  function dropPrevious(): void {
    const dropped = previous;
    previous = undefined;
    dropped?.subscription.unsubscribe();
  }

  function switchTo(wanted: CacheKey<K> | undefined): () => RequestState<T> {
    const last = current;
    const state = signal<RequestState<T>>({ value: undefined, loading: false, error: undefined });
    const watch = (current = { state, subscription: new Subscription() });
    if (keepsPrevious && wanted && last?.state().value !== undefined) previous = last;
    else last?.subscription.unsubscribe();
    if (!wanted) dropPrevious();
    const earlier = previous?.state;

    collector.add(watch.subscription);
    if (wanted && !collector.closed) {
      watch.subscription.add(
        source.watch(wanted.copy).subscribe((next) => {
          state.set(next);
          const hasArrived = next.value !== undefined || next.error !== undefined;
          if (watch === previous ? next.value === undefined : hasArrived) dropPrevious();
        }),
      );
    }
    if (!keepsPrevious) return state;
    return () => {
      const own = state();
      const value = previous && earlier?.().value;
      return { ...own, ...(value !== undefined && { value }), isPrevious: value !== undefined };
    };
  }

  const wanted = computed(
    () => {
      const value = key();
      return value === undefined ? undefined : toCacheKey(value);
    },
    { equal: (a, b) => a?.id === b?.id },
  );
  // Switched at the read, since an effect would come too late for a reader in between. The effect
  // is for when nobody reads.
  const watched = computed(() => {
    const next = wanted();
    return untracked(() => switchTo(next));
  });
  if (!collector.closed) effect(() => void watched(), { injector });
  return computed(() => watched()());
}

interface Watch<T> {
  readonly state: Signal<RequestState<T>>;
  readonly subscription: Subscription;
}
