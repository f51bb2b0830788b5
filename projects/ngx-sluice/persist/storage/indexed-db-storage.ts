import { applyNote, notesFor } from '../text/note';
import { formatText, parseText } from '../text/stored-text';
import { IndexedDbSlot, readRecords, writeRecords } from './indexed-db-slot';
import { type Backend, storageOn } from './open-slot';
import type { Found } from './slot';
import type { StateStorage } from './state-storage';

/**
 * An asynchronous storage for states too large for `localStorage`. On it, `persist` reads and writes
 * in one transaction, so no tab replaces another's save. It uses the object store `state` of the
 * database `ngx-sluice`, which it opens on first use, so it is safe to call on the server.
 *
 * `indexedDB.deleteDatabase('ngx-sluice')` removes everything that it holds. Open tabs do not block
 * that.
 *
 * A page that closes with unsaved changes depends on the browser, so await `flush()` after a write
 * that matters. With a state of 8 MB, and a tab that closes within 100 ms of a write:
 *
 * - Chromium 156 keeps the write. It may drop one that is made as late as `pagehide`, at any size.
 * - Firefox 153 ESR keeps a small change, but usually not while another save is under way. It loses
 *   a change of 8 MB.
 *
 * @example
 * ```ts
 * const { ready } = persist(store, { key: 'catalogue', storage: indexedDbStorage() });
 * await ready;
 * ```
 */
export function indexedDbStorage(): StateStorage {
  return storageOn(indexedDb);
}

const indexedDb: Backend = {
  methods: {
    getItem: (key) => readRecords(key).then(textWithNotes),
    setItem: (key, text) => writeRecords(key, text),
    removeItem: (key) => writeRecords(key, null),
  },
  openSlot: (key) => new IndexedDbSlot(key),
};

/** The text as the next save will leave it, as far as that takes no migration. */
function textWithNotes({ text, notes }: Found): string | undefined {
  if (notes.size === 0) return text ?? undefined;
  try {
    const stored = text === null ? undefined : parseText(text);
    const later = notesFor(
      text,
      stored,
      [...notes.values()].map((note) => parseText(note)),
    );
    const all = stored ? [stored, ...later] : later;
    const fitting = all.filter(({ version }) => version === all[0].version);
    if (fitting.at(-1) !== stored)
      return formatText({ ...fitting.reduce(applyNote), over: undefined });
  } catch {
    // `persist` reports what cannot be read, and keeps it.
  }
  return text ?? undefined;
}
