import type { WritableSignal } from '@angular/core';
import { SluiceError, type Store, storeHandle } from 'ngx-sluice';
import { replayChange } from 'ngx-sluice/entities';
import { BAD_ARGUMENT } from './error-codes';
import { writable } from './writable';

/**
 * One key of a store as a writable signal, for `form()`, `[(ngModel)]` or a `model()` input. Like the rest of
 * this entry point, it does not import `@angular/forms`.
 *
 * It reads the visible state, and writes only what the user changed onto the confirmed state. So typing
 * confirms no pending optimistic edit, except one inside the array that is being edited. Writing back the
 * whole value of a `linkedSignal` would confirm them all. The key labels the writes, so that history's
 * `mergeWithin` can merge them.
 *
 * @example
 * const filter = modelOf(store, 'filter');
 * filter.set('open');
 */
export function modelOf<S extends object, K extends keyof S>(
  store: Store<S>,
  key: K,
): WritableSignal<S[K]> {
  const { name } = storeHandle(store);
  if (!['string', 'number', 'symbol'].includes(typeof key)) {
    throw new SluiceError(
      BAD_ARGUMENT,
      `modelOf(${name}): key`,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) && 'must be a top-level key of the state.',
    );
  }
  return writable(store.select(key).signal, (next) => {
    const shown = store.snapshot[key];
    const update = (confirmed: S): object => ({ [key]: replayChange(shown, next, confirmed[key]) });
    store.patchState(update, String(key));
  });
}
