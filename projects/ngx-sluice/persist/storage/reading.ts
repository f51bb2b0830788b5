import { entriesOf, type EntryMap } from '../text/entry';
import { migrate, type Migrations } from '../text/migrate';
import { applyNote, notesFor } from '../text/note';
import type { Steps } from '../text/steps';
import { type Contents, isNewer, parseText } from '../text/stored-text';
import type { StoredTypes } from '../text/stored-type';
import type { Found } from './slot';

/** What an application needs to understand a text. */
export interface Dialect {
  readonly version: number;
  readonly migrations?: Migrations;
  readonly types?: StoredTypes;
}

/** What was found under a key, and what it means to this version. */
export interface Reading {
  readonly found: Found;
  /** Migrated, with the notes on top. Empty if nothing usable was found. */
  readonly entries: EntryMap;
  /** Whether a newer version wrote any of it. Then none of it may be replaced. */
  readonly isNewer?: boolean;
  /** The texts that cannot be used. They may be replaced only once they have been copied. */
  readonly unusable?: { readonly texts: string[]; readonly cause: unknown };
}

/**
 * Makes what it can of `found`, or reuses what is `known` of it. Returns what `check` made of the
 * entries as well. Those for which it throws are unusable.
 */
export function* interpret<Checked>(
  found: Found,
  dialect: Dialect,
  known: Reading | undefined,
  check?: (entries: EntryMap) => Steps<Checked>,
): Steps<[Reading, Checked?]> {
  const text = found.text?.trim() ? found.text : null;
  const notes = [...found.notes.values()];
  const texts = text === null ? notes : [text, ...notes];
  if (texts.some((each) => isNewer(each, dialect.version))) {
    return [{ found, entries: new Map(), isNewer: true }];
  }

  // A page that ran on its defaults beside an unusable text may have left notes, which still count.
  const attempts: [string | null, string[]][] = [[text, notes]];
  if (text !== null && notes.length > 0) attempts.push([text, []], [null, notes]);
  let unusable: Reading['unusable'];
  for (const [someText, someNotes] of attempts) {
    try {
      const entries =
        known && !known.unusable && !unusable
          ? known.entries
          : yield* combine(someText, someNotes, dialect);
      const checked = check && (yield* check(entries));
      const left = texts.filter((each) => each !== someText && !someNotes.includes(each));
      return [{ found, entries, unusable: unusable && { ...unusable, texts: left } }, checked];
    } catch (cause) {
      unusable ??= { texts, cause };
    }
  }
  return [{ found, entries: new Map(), unusable }];
}

function* combine(text: string | null, notes: string[], dialect: Dialect): Steps<EntryMap> {
  const { version, migrations, types } = dialect;
  let contents: Contents | undefined = text === null ? undefined : parseText(text, types);
  for (const note of notesFor(
    text,
    contents,
    notes.map((each) => parseText(each, types)),
  )) {
    contents = contents
      ? applyNote(yield* migrate(contents, note.version, migrations), note)
      : note;
  }
  return contents ? entriesOf(yield* migrate(contents, version, migrations)) : new Map();
}
