import { untracked } from '@angular/core';
import { assertWritable } from '../graph/purity';
import { transact } from '../graph/rounds';
import { checkState } from '../state/check-state';
import { kernelOf } from './kernel-of';
import type { Store } from './store';

/**
 * Makes a store fit for another user. In one emission it cancels every call of its effects, takes
 * back the optimistic changes, clears the statuses, and sets `state`: by default, the initial one.
 * History is emptied, and `persist` saves the new state. Subscribers, feeds and effects work on.
 *
 * @example
 * const signOut = () => resetStore(store);
 */
export function resetStore<S extends object>(store: Store<S>, state?: NoInfer<S>): void {
  const kernel = kernelOf(store, 'resetStore');
  const next = checkState(kernel.name, state === undefined ? kernel.initial : state);
  assertWritable(kernel.name);
  untracked(() =>
    transact(() => {
      kernel.layers?.clear();
      kernel.refresh();
      // Cancelling runs teardowns, which may write, call an effect, or even reset.
      const wasResetting = kernel.resetting;
      kernel.resetting = true;
      for (const effect of kernel.busyEffects.toArray()) effect.cancelAll();
      kernel.resetting = wasResetting;

      kernel.resets.set({});
      kernel.write(() => next, 'reset');
      kernel.onReset?.();
    }),
  );
}
