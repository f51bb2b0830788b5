import { untracked } from '@angular/core';
import { beginTransaction, endTransaction } from '../graph/rounds';

/**
 * Delivers several writes as one change. Each is readable at once; subscribers hear of them when
 * the outermost batch returns or throws. Batches nest and span stores, but not an `await`.
 *
 * A batch does not roll back. If it throws, the writes before the throw are kept and delivered.
 *
 * @example
 * const cart = new Store({ items: ['tea'] });
 * const orders = new Store({ placed: 0 });
 * batch(() => {
 *   cart.patchState({ items: [] });
 *   orders.patchState({ placed: 1 });
 * });
 */
export function batch<T>(writes: () => T): T {
  beginTransaction();
  try {
    return writes();
  } finally {
    untracked(endTransaction);
  }
}
