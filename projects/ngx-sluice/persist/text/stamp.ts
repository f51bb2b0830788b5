/** When a key was last written, in milliseconds, and by which tab. The tab breaks ties. */
export type Stamp = readonly [time: number, tab: string];

/** Stamps by top-level key. A stamped key with no value beside it was deleted. */
export type Stamps = ReadonlyMap<string, Stamp>;

/** Stands for the tab where a migration made the key, so that its time is only a guess. */
export const NO_TAB = '';

export function isStamp(value: unknown): value is Stamp {
  return Array.isArray(value) && Number.isFinite(value[0]) && typeof value[1] === 'string';
}

/** A total order, so that every tab picks the same winner. Any stamp is later than none. */
export function isLater(stamp: Stamp | undefined, other: Stamp | undefined): boolean {
  if (!stamp || !other) return !!stamp;
  return stamp[0] === other[0] ? stamp[1] > other[1] : stamp[0] > other[0];
}

export function isSameStamp(stamp: Stamp | undefined, other: Stamp | undefined): boolean {
  return !!stamp && stamp[0] === other?.[0] && stamp[1] === other[1];
}

/**
 * Whether the clock proves that `stamp` came after `time`. It does not within one millisecond, for
 * a guess, or once it has been set back to before the stamp.
 */
export function isProvenAfter([stamped, tab]: Stamp, time: number): boolean {
  const millisecond = Math.floor(stamped);
  return tab !== NO_TAB && millisecond > time && millisecond <= Date.now();
}

/** The earliest time after all of `times`. */
export function justAfter(...times: number[]): number {
  // Small enough that a burst of writes does not run ahead of the clock, and exact in a double.
  const tick = 1 / 1024;
  return Math.max(...times) + tick;
}
