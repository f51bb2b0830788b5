import { findOpaque, type Opaque } from './opaque';
import { asState, type PlainObject } from './plain-object';
import type { Stamp } from './stamp';
import type { Contents, Path } from './stored-text';

/** One top-level key of a text. It is the unit that is saved, sent and merged, always whole. */
export interface Entry {
  /** Absent, as a property, where the key was deleted. */
  readonly value?: unknown;
  /** Absent where nobody wrote the key, or its writer did not stamp it. */
  readonly stamp?: Stamp;
  readonly omitted: readonly Path[];
  /** A part of the value that this page cannot decode. */
  readonly opaque?: Opaque;
}

export type EntryMap = ReadonlyMap<string, Entry>;

/** The `value` of the entry for `key`, to be spread into it. */
export function valueAt(state: PlainObject, key: string): Pick<Entry, 'value'> {
  return Object.hasOwn(state, key) ? { value: state[key] } : {};
}

/** Splits contents by key. Throws if their state is not a plain object. */
export function entriesOf(contents: Contents): EntryMap {
  const state = asState(contents.state);
  const omitted = new Map<string, Path[]>();
  for (const path of contents.omitted ?? []) {
    if (!omitted.get(path[0])?.push(path)) omitted.set(path[0], [path]);
  }
  const entries = new Map<string, Entry>();
  for (const key of new Set([
    ...Object.keys(state),
    ...contents.stamps.keys(),
    ...omitted.keys(),
  ])) {
    entries.set(key, {
      ...valueAt(state, key),
      stamp: contents.stamps.get(key),
      omitted: omitted.get(key) ?? [],
      opaque: contents.opaque ? findOpaque(state[key]) : undefined,
    });
  }
  return entries;
}

/** The reverse of `entriesOf`. */
export function contentsOf(version: number, entries: EntryMap): Contents<PlainObject> {
  const all = [...entries];
  const omitted = omittedIn(entries);
  return {
    version,
    state: stateOf(entries),
    stamps: new Map(all.flatMap(([key, { stamp }]) => (stamp ? [[key, stamp]] : []))),
    ...(omitted.length > 0 && { omitted }),
    opaque: all.some(([, entry]) => entry.opaque),
  };
}

export function stateOf(entries: EntryMap): PlainObject {
  const present = [...entries].filter(([, entry]) => 'value' in entry);
  return Object.fromEntries(present.map(([key, { value }]) => [key, value]));
}

export function omittedIn(entries: EntryMap): Path[] {
  return [...entries.values()].flatMap((entry) => entry.omitted);
}

export function hasStamps(entries: EntryMap): boolean {
  return [...entries.values()].some((entry) => entry.stamp);
}

export function filterEntries(
  entries: EntryMap,
  test: (key: string, entry: Entry) => unknown,
): EntryMap {
  return new Map([...entries].filter(([key, entry]) => test(key, entry)));
}
