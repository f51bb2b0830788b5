import type { DestroyRef } from '@angular/core';
import type { TeardownLogic } from 'rxjs';

/** Calls `teardown` when the owner ends, or now if it has. Returns what takes the hook back. */
export function whenDestroyed(owner: DestroyRef | undefined, teardown: () => void): TeardownLogic {
  if (owner?.destroyed) return teardown();
  const unregister = owner?.onDestroy(teardown);
  // Angular walks its list of hooks in place: taking one out meanwhile would skip the next.
  return () => owner?.destroyed || unregister?.();
}
