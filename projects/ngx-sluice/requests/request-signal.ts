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
import { addTo, injectCollector, SluiceError } from 'ngx-sluice';
import { type CacheKey, toCacheKey } from './cache-key';
import { BAD_ARGUMENT } from './error-codes';
import type { RequestCache } from './request-cache';
import type { RequestState } from './request-state';

/**
 * Watches the key that a function of signals returns, until the injection context or the given
 * injector ends. It never shows one key's value for another, and fetches nothing for `undefined`.
 *
 * @example
 * class OrderDetail {
 *   readonly id = signal<number | undefined>(7);
 *   readonly order = requestSignal(cache, () => this.id());
 * }
 */
export function requestSignal<K, T>(
  cache: RequestCache<K, T>,
  key: () => NoInfer<K> | undefined,
  options?: { readonly injector?: Injector },
): Signal<RequestState<T>> {
  if (typeof key !== 'function' || typeof cache?.watch !== 'function') {
    throw new SluiceError(
      BAD_ARGUMENT,
      `requestSignal: ${typeof key === 'function' ? 'cache' : 'key'}`,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        'is wrong. Pass a RequestCache, and a function that returns the key: () => this.id().',
    );
  }
  if ((typeof ngDevMode === 'undefined' || ngDevMode) && !options?.injector) {
    assertInInjectionContext(requestSignal);
  }
  const injector = options?.injector ?? inject(Injector);
  const collector = injectCollector({ injector });

  function watch(wanted: CacheKey<K> | undefined): Signal<RequestState<T>> {
    const state = signal<RequestState<T>>({ value: undefined, loading: false, error: undefined });
    collector.clear();
    if (wanted) cache.watch(wanted.copy).pipe(addTo(collector)).subscribe(state.set);
    return state;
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
    return untracked(() => watch(next));
  });
  if (!collector.closed) effect(() => void watched(), { injector });
  return computed(() => watched()());
}
