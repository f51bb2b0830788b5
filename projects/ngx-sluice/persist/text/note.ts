import { contentsOf, entriesOf } from './entry';
import { isLater, NO_TAB } from './stamp';
import { type Contents, fingerprintOf } from './stored-text';

// A note holds the last changes of a page that may close before it can read the stored text. It is
// stored beside that text, and whoever reads next lays it on top.

/** The notes that still count for the stored `text`, which holds `contents`, oldest version first. */
export function notesFor(
  text: string | null,
  contents: Contents | undefined,
  notes: Contents[],
): Contents[] {
  // A writer that does not stamp does not read notes either, so its text outdates them.
  const isOutdated = ({ over }: Contents): boolean =>
    contents?.stamps.size === 0 && over !== undefined && over !== fingerprintOf(text);
  return notes
    .filter((note) => note.version >= (contents?.version ?? 0) && !isOutdated(note))
    .sort((a, b) => a.version - b.version);
}

/** Lays a note over contents of its version. For each key, the later write wins; a guess is none. */
export function applyNote(contents: Contents, note: Contents): Contents {
  const entries = new Map(entriesOf(contents));
  for (const [key, entry] of entriesOf(note)) {
    const stored = entries.get(key);
    const rival = stored?.stamp?.[1] === NO_TAB ? undefined : stored?.stamp;
    if (!stored || isLater(entry.stamp, rival)) entries.set(key, entry);
  }
  return contentsOf(note.version, entries);
}
