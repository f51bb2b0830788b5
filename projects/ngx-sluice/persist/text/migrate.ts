import { ɵisPlainObject as isPlainObject } from 'ngx-sluice/internal';
import { asState, type PlainObject } from './plain-object';
import { NO_TAB, type Stamps } from './stamp';
import { settled, type Steps } from './steps';
import type { Contents } from './stored-text';

export type Migrations = Record<number, { step(older: unknown): unknown }['step']>;

/** Brings contents up to `version`. Throws if a step is missing, throws or returns nothing. */
export function* migrate(
  stored: Contents,
  version: number,
  migrations: Migrations = {},
): Steps<Contents> {
  if (stored.version === version) return stored;
  // Copied first, as a step may change its argument.
  const before = isPlainObject(stored.state) ? { ...stored.state } : {};
  let state = stored.state;
  for (let next = stored.version + 1; next <= version; next++) {
    const step = migrations[next];
    if (!step && next === 1) continue;
    if (!step) throw new Error(`migrations[${next}] is missing.`);
    state = yield* settled(step(state));
    // The next step would spread this into an empty state, which would then replace the stored one.
    if (state === undefined) throw new TypeError(`migrations[${next}] returned nothing.`);
  }
  const stamps = carryStamps(stored.stamps, before, asState(state));
  return { ...stored, version, state, stamps };
}

/**
 * A key that the steps dropped loses its stamp, which would read as a deletion, to the key that now
 * has its value. Any other new key may hold any of the writes, so it gets the latest as a guess.
 */
function carryStamps(stamps: Stamps, before: PlainObject, after: PlainObject): Stamps {
  if (stamps.size === 0) return stamps;
  const dropped = Object.keys(before).filter((key) => !Object.hasOwn(after, key));
  const added = Object.keys(after).filter((key) => !Object.hasOwn(before, key));
  const latest = [...stamps.values()].reduce((most, [time]) => Math.max(most, time), 0);
  const carried = new Map(stamps);
  for (const key of dropped) carried.delete(key);
  for (const key of added) {
    const sources = dropped.filter((source) => Object.is(before[source], after[key]));
    const stamp = sources.length === 1 ? stamps.get(sources[0]) : undefined;
    carried.set(key, stamp ?? [latest, NO_TAB]);
  }
  return carried;
}
