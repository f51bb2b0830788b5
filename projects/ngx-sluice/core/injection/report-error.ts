import type { ErrorHandler } from '@angular/core';

/** Hands an error to the `ErrorHandler`, or to the console. It never throws. */
export function reportError(handler: ErrorHandler | null | undefined, error: unknown): void {
  try {
    if (handler) return handler.handleError(error);
  } catch {
    // A handler that rethrows must not break off the work that is reporting.
  }
  console.error(error);
}
