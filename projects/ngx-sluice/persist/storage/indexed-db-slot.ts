import { wrap } from 'idb';
import { settled, type Steps } from '../text/steps';
import { inTransaction } from './indexed-db-connection';
import type { Found, LastSave, Slot } from './slot';

/** Chromium passes a value over 64 kB through the page in later tasks, which a closing page lacks. */
const PIECE_LENGTH = 30_000;

type NoteKey = [key: string, id: string, piece: number];

/** The page's saves that need another task to finish. Until then, they lock every tab out. */
const unfinished = /* @__PURE__ */ new Set<IDBTransaction>();

/** A key of `indexedDbStorage()`: its text under the key itself, and notes in pieces beside it. */
export class IndexedDbSlot implements Slot {
  readonly asynchronous = true;
  readonly atomic = true;
  readonly #key: string;

  constructor(key: string) {
    this.#key = key;
  }

  read(): Steps<Found> {
    return settled(readRecords(this.#key));
  }

  replace(found: Found, text: string): Steps<boolean> {
    return settled(replaceRecords(this.#key, found, text));
  }

  remove(): Steps {
    return settled(writeRecords(this.#key, null));
  }

  hurry({ closing, note }: LastSave): void {
    const text = note();
    if (text !== undefined || closing) abortUnfinished();
    // The regular save that follows reports what is wrong with the storage.
    if (text !== undefined) writeNote(this.#key, text).catch(() => undefined);
  }
}

export function readRecords(key: string): Promise<Found> {
  return inTransaction('readonly', async (records) => {
    const answers = Promise.all([
      wrap<string | undefined>(records.get(key)),
      wrap(records.getAllKeys(notesOf(key))),
      wrap<string[]>(records.getAll(notesOf(key))),
    ]);
    commit(records);
    const [text = null, keys, pieces] = await answers;
    const notes = new Map<string, string>();
    (keys as NoteKey[]).forEach(([, id], at) => notes.set(id, (notes.get(id) ?? '') + pieces[at]));
    return { text, notes };
  });
}

/** Replaces the text and the notes, whatever they are. */
export function writeRecords(key: string, text: string | null): Promise<void> {
  return inTransaction('readwrite', (records) => {
    put(records, key, text);
    commit(records);
  });
}

/** Reads and writes in one transaction, and writes only if nothing has come since `found`. */
async function replaceRecords(key: string, found: Found, text: string): Promise<boolean> {
  let transaction: IDBTransaction | undefined;
  let isReplaced = false;
  try {
    await inTransaction('readwrite', (records) => {
      if (transaction) unfinished.delete(transaction);
      unfinished.add((transaction = records.transaction));
      const noteKeys = records.getAllKeys(notesOf(key));
      const stored = records.get(key);
      stored.onsuccess = () => {
        isReplaced =
          (stored.result ?? null) === found.text &&
          (noteKeys.result as NoteKey[]).every(([, id]) => found.notes.has(id));
        if (isReplaced) put(records, key, text);
      };
    });
    return isReplaced;
  } catch (error) {
    // Only a call of `abort` leaves a transaction without an error.
    if (error === null) return false;
    throw error;
  } finally {
    if (transaction) unfinished.delete(transaction);
  }
}

function writeNote(key: string, text: string): Promise<void> {
  const id = Math.random().toString(36).slice(2);
  return inTransaction('readwrite', (records) => {
    for (let piece = 0; piece * PIECE_LENGTH < text.length; piece++) {
      const start = piece * PIECE_LENGTH;
      records.put(text.slice(start, start + PIECE_LENGTH), [key, id, piece] satisfies NoteKey);
    }
    commit(records);
  });
}

/** Their saves start again, behind the note, if the page lives on. */
function abortUnfinished(): void {
  for (const transaction of unfinished) {
    try {
      transaction.abort();
    } catch {
      // It is committing, and needs the page no more.
    }
  }
}

function put(records: IDBObjectStore, key: string, text: string | null): void {
  if (text === null) records.delete(key);
  else records.put(text, key);
  records.delete(notesOf(key));
}

/**
 * An automatic commit waits for a callback in the page, which a closing page never runs. That holds
 * for reads too, and an open read blocks the write behind it.
 */
function commit(records: IDBObjectStore): void {
  records.transaction.commit?.();
}

/** An array sorts after every string, so this spans all ids. */
function notesOf(key: string): IDBKeyRange {
  return IDBKeyRange.bound([key], [key, []]);
}
