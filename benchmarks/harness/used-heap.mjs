import { setImmediate } from 'node:timers/promises';

/** The bytes still in use after collection, with those of typed arrays. Needs `--expose-gc`. */
export async function usedHeap() {
  // Promise callbacks and weak references let go only between turns of the event loop.
  for (let pass = 0; pass < 3; pass++) {
    await setImmediate();
    globalThis.gc();
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}
