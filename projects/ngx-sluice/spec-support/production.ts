/** Runs `work` as a production build would. */
export function inProduction<T>(work: () => T): T {
  const globals = globalThis as { ngDevMode?: unknown };
  const mode = globals.ngDevMode;
  globals.ngDevMode = false;
  try {
    return work();
  } finally {
    globals.ngDevMode = mode;
  }
}
