import { computed, type Signal } from '@angular/core';
import { SluiceError } from 'ngx-sluice/operators';
import { BAD_ARGUMENT } from '../error-codes';
import type { Selector } from './selector';

/**
 * Follows the selector that a function returns, such as one for a component's input. The function
 * runs again only when a signal that it read has changed. It needs no injection context.
 *
 * @example
 * const id = signal(7);
 * const order = signalOf(() => selectEntity(store.select('orders'), id()));
 */
export function signalOf<T>(selector: () => Selector<T>): Signal<T> {
  const chosen = computed(() => {
    const signal = (selector() as Selector<T> | undefined)?.signal;
    if (signal) return signal;
    throw new SluiceError(
      BAD_ARGUMENT,
      'signalOf: selector',
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        'must return a selector. A pipe or a plain observable input makes it a plain observable.',
    );
  });
  return computed(() => chosen()());
}
