import type { Steps } from '../text/steps';

/** What one read found under a key. */
export interface Found {
  readonly text: string | null;
  /** The notes that closing pages left beside the text, by id. */
  readonly notes: ReadonlyMap<string, string>;
}

/** The two forms of a save that cannot wait. Each gives nothing if there is nothing to write. */
export interface LastSave {
  /** Whether the page is unlikely to run another task. */
  readonly closing: boolean;
  /** The changes over the text last read, with that text. */
  whole(): { readonly text: string; readonly over: string | null } | undefined;
  /** The changes alone. */
  note(): string | undefined;
}

/** One key of a storage. Its steps throw what the storage throws. */
export interface Slot {
  /** Whether the storage has answered with a promise. */
  readonly asynchronous: boolean;
  /** Whether no other tab can write in the middle of `replace`, and `hurry` replaces nothing. */
  readonly atomic: boolean;
  read(): Steps<Found>;
  /** Puts `text` in place of all that was `found`. Returns false if it sees that there is more. */
  replace(found: Found, text: string): Steps<boolean>;
  remove(): Steps;
  /** Hands changes to an asynchronous storage now, without waiting for a read. */
  hurry(save: LastSave): void;
}

export function textOnly(text: string | null): Found {
  return { text, notes: new Map() };
}

export function isSameFind(a: Found, b: Found): boolean {
  return (
    a.text === b.text &&
    a.notes.size === b.notes.size &&
    [...a.notes.keys()].every((id) => b.notes.has(id))
  );
}
