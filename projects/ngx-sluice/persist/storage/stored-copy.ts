import type { Problems } from '../problems/problems';
import type { Replica } from '../replica/replica';
import type { Restores } from '../replica/restores';
import { compose, type Composition } from '../text/compose';
import type { Entry, EntryMap } from '../text/entry';
import { settled, StepQueue, type Steps } from '../text/steps';
import { fingerprintOf } from '../text/stored-text';
import { awaitedHandOver, handOver } from './hand-over';
import { openSlot } from './open-slot';
import { Reader, type ReadListener, type StorageSettings } from './reader';
import type { Reading } from './reading';
import { type Slot, textOnly } from './slot';

interface Listener extends ReadListener {
  /** This tab replaced the text `previous`. */
  saved(previous: string | null): void;
}

/**
 * Keeps a storage key in step with a replica, by one rule: a save writes the replica's changes over
 * what was last read. Its promises never reject: failures are reported.
 */
export class StoredCopy {
  readonly slot: Slot;
  readonly #reader: Reader;
  readonly #queue = new StepQueue();
  #waitingClears = 0;
  /** The changes that `hurry` last handed to the storage, which need not go again. */
  #hurried = new WeakSet<Entry>();

  constructor(
    private readonly replica: Replica,
    private readonly restores: Restores,
    private readonly settings: StorageSettings,
    private readonly problems: Problems,
    private readonly listener: Listener,
  ) {
    this.slot = openSlot(settings.storage, settings.key);
    this.#reader = new Reader(this.slot, replica, restores, settings, problems, listener);
    const predecessor = awaitedHandOver(settings.storage, settings.key);
    if (predecessor) void this.#enqueue(settled(predecessor));
  }

  get isSaveDue(): boolean {
    const hasNotes = !!this.#reader.last?.found.notes.size;
    return this.#changes().size > 0 || hasNotes || this.restores.hasDeferred;
  }

  restore(): Promise<void> {
    return this.#enqueue(this.#restore());
  }

  read(): Promise<void> {
    return this.#enqueue(this.#reader.read());
  }

  save(): Promise<void> {
    return this.#enqueue(this.#save());
  }

  clear(): Promise<void> {
    this.#waitingClears++;
    return this.#enqueue(this.#clear());
  }

  /** Saves for a page that may get no later task, and so cannot wait for a read. */
  hurry(closing: boolean): void {
    if (this.slot.asynchronous) this.#handChanges(closing);
    // Behind a closing page, a transaction would stay open and lock the other tabs out.
    if (!closing || !this.slot.asynchronous) void this.save();
  }

  /** Saves for the last time. With nothing to write, it does not wait for a read that is open. */
  finish(): Promise<void> {
    this.hurry(false);
    if (this.#queue.idle || !(this.isSaveDue || this.#waitingClears > 0)) return Promise.resolve();
    const saved = this.save();
    handOver(this.settings.storage, this.settings.key, saved);
    return saved;
  }

  *#restore(): Steps {
    this.#reader.isRestoreDue = true;
    yield* this.#reader.read();
  }

  *#save(): Steps {
    while (this.isSaveDue) {
      const last = yield* this.#reader.read();
      // Changes made since `clear` must not go into the text that it is about to remove.
      if (last.isNewer || this.#waitingClears > 0 || !this.isSaveDue) return;
      const changes = this.#changes();
      const composition = this.#compose([...this.#layersOf(last), changes]);
      const { text, entries, refused } = composition;
      if ([...changes.keys()].every((key) => refused.has(key)) && !last.found.notes.size) return;

      if (last.found.text && dropsStoredValue(composition, last)) {
        this.#reader.awaitingCopy.push(last.found.text);
        yield* this.#reader.copyAside();
      }
      if (!(yield* this.slot.replace(last.found, text))) continue;
      this.#reader.last = { found: textOnly(text), entries };
      this.replica.compareWith(entries);
      this.problems.reset(refused);
      return this.listener.saved(last.found.text);
    }
  }

  *#clear(): Steps {
    try {
      yield* this.slot.remove();
      this.#reader.last = nothing();
      this.#reader.awaitingCopy = [];
      // A read that was ahead of this may have taken writes from the text.
      this.replica.markCleared();
    } finally {
      this.#waitingClears--;
    }
  }

  #handChanges(closing: boolean): void {
    const last = this.#waitingClears > 0 ? nothing() : this.#reader.last;
    const changes = this.#changes();
    const isDue = !last?.isNewer && [...changes.values()].some((each) => !this.#hurried.has(each));
    const textOver = (layers: EntryMap[], over?: string): string => {
      this.#hurried = new WeakSet(changes.values());
      return this.#compose([...layers, changes], over).text;
    };
    const whole = (): { text: string; over: string | null } | undefined =>
      isDue && last && this.#reader.awaitingCopy.length === 0
        ? { text: textOver(this.#layersOf(last)), over: last.found.text }
        : undefined;
    const note = (): string | undefined =>
      isDue ? textOver([this.replica.fillers], last && fingerprintOf(last.found.text)) : undefined;
    this.slot.hurry({ closing, whole, note });
  }

  #changes(): EntryMap {
    return this.replica.changesOver((this.#reader.last ?? nothing()).entries);
  }

  /** What lies beneath the changes. In place of an unusable text, that is all this tab holds. */
  #layersOf({ entries, unusable }: Reading): EntryMap[] {
    const { fillers, held } = this.replica;
    return unusable ? [fillers, held, entries] : [fillers, entries];
  }

  #compose(layers: EntryMap[], over?: string): Composition {
    const composition = compose(layers, this.settings, { over });
    this.problems.reportRefused(composition.refused);
    return composition;
  }

  #enqueue(job: Steps<unknown>): Promise<void> {
    return this.#queue.run(reportingFailure(job, this.problems));
  }
}

function nothing(): Reading {
  return { found: textOnly(null), entries: new Map() };
}

/** A migration can make a value that cannot be stored, and the old text is its only source. */
function dropsStoredValue({ entries, refused }: Composition, stored: Reading): boolean {
  return [...stored.entries].some(([key, entry]) => refused.has(key) && entries.get(key) !== entry);
}

function* reportingFailure(job: Steps<unknown>, problems: Problems): Steps {
  try {
    yield* job;
  } catch (cause) {
    problems.report('storage', cause);
  }
}
