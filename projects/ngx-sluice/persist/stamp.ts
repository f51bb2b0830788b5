/** When a key was last written, in milliseconds, and by which tab. The tab breaks ties. */
export type Stamp = readonly [time: number, tab: string];

/** Stamps by top-level key. A stamped key with no value beside it was deleted. */
export type Stamps = ReadonlyMap<string, Stamp>;

export function isStamp(value: unknown): value is Stamp {
  return Array.isArray(value) && Number.isFinite(value[0]) && typeof value[1] === 'string';
}

/** A total order, so that every tab picks the same winner. Any stamp is later than none. */
export function isLater(stamp: Stamp, other: Stamp | undefined): boolean {
  return !other || (stamp[0] === other[0] ? stamp[1] > other[1] : stamp[0] > other[0]);
}
