import type { DestroyRef } from '@angular/core';

/** Calls `teardown` when the owner ends, or now if it has. Returns what takes the hook back. */
export function whenDestroyed(
  owner: DestroyRef | null | undefined,
  teardown: () => void,
): () => void {
  const unregister = owner?.destroyed ? void teardown() : owner?.onDestroy(teardown);
  // Angular walks its list of hooks in place: taking one out meanwhile would skip the next.
  return () => owner?.destroyed || unregister?.();
}
