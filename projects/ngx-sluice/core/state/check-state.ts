import { SluiceError } from 'ngx-sluice/operators';
import { BAD_ARGUMENT } from '../error-codes';

/** Returns a state or a patch, or throws if it is no object: most often a forgotten `return`. */
export function checkState<S>(storeName: string, state: S): S {
  if (state && typeof state === 'object') return state;
  throw new SluiceError(
    BAD_ARGUMENT,
    `${storeName}: state`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      `must be an object, and got ${String(state)}. Check that the function returns its result.`,
  );
}
