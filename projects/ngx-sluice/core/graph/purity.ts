import { SluiceError } from 'ngx-sluice/operators';
import { IMPURE_WRITE } from '../error-codes';

/** How many updaters and projectors are on the stack. */
let depth = 0;

/** Until the matching `endPure`, `assertWritable` throws. */
export function beginPure(): void {
  depth++;
}

export function endPure(): void {
  depth--;
}

/** Runs an updater or a projector. */
export function runPure<A, R>(compute: (argument: A) => R, argument: A): R {
  beginPure();
  try {
    return compute(argument);
  } finally {
    endPure();
  }
}

/** Refuses a write whose result would be overwritten by, or invisible to, a running computation. */
export function assertWritable(name: string): void {
  if (depth) {
    throw new SluiceError(
      IMPURE_WRITE,
      name,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        'was changed from inside an updater or a projector. Keep those pure, and write or call ' +
          'effects from a method or a subscriber.',
    );
  }
}
