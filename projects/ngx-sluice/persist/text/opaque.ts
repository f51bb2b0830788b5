import { levelsOf } from './levels';

/**
 * A value of a type that this page lacks, or could not decode. It is written back as it was read,
 * so a save keeps it for the pages that can. It must never reach a store.
 */
export class Opaque {
  constructor(
    readonly type: string,
    readonly data: unknown,
    readonly cause: unknown,
  ) {}
}

/** A collection of such values. They show no id, so it cannot be built either. */
export class OpaqueEntities extends Opaque {}

export function findOpaque(root: unknown): Opaque | undefined {
  for (const level of levelsOf(root)) {
    const found = level.find((value) => value instanceof Opaque);
    if (found) return found;
  }
  return undefined;
}
