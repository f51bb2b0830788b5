import { createHash } from 'node:crypto';

/** The same numbers from 0 to 1 on every run. */
export function seeded(seed = 0) {
  let count = seed;
  return () => createHash('sha256').update(String(count++)).digest().readUInt32BE() / 2 ** 32;
}
