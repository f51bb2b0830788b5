import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Problems } from '../problems/problems';
import type { Replica, Update } from '../replica/replica';
import type { Restores } from '../replica/restores';
import { type EntryMap, filterEntries, hasStamps } from '../text/entry';
import type { PlainObject } from '../text/plain-object';
import type { Steps } from '../text/steps';
import { validate } from '../text/validate';
import { keepCopy } from './keep-copy';
import { type Dialect, interpret, type Reading } from './reading';
import { type Found, isSameFind, type Slot } from './slot';
import type { StateStorage } from './state-storage';

export interface StorageSettings extends Dialect {
  readonly key: string;
  readonly storage: StateStorage;
  readonly schema?: StandardSchemaV1;
}

export interface ReadListener {
  /** The replica took these keys from the storage. */
  loaded(update: Update, label: string): void;
  /** Other code removed or replaced the text, and with it the writes up to `time`. */
  replaced(time: number): void;
}

/** Reads a storage key into a replica, and sees that no text is replaced before it is safe. */
export class Reader {
  /** What the key is last known to hold. */
  last: Reading | undefined;
  /** The texts to copy aside before anything replaces them. */
  awaitingCopy: string[] = [];
  /** Stays set through failures, so a storage that opens late is restored before it is written. */
  isRestoreDue = true;

  constructor(
    private readonly slot: Slot,
    private readonly replica: Replica,
    private readonly restores: Restores,
    private readonly settings: StorageSettings,
    private readonly problems: Problems,
    private readonly listener: ReadListener,
  ) {}

  *read(): Steps<Reading> {
    const { replica, restores, listener } = this;
    const found = yield* this.slot.read();
    const known = this.last && isSameFind(found, this.last.found) ? this.last : undefined;
    const isRestore = this.isRestoreDue;
    this.isRestoreDue = false;

    let valid: PlainObject | undefined;
    const check = (entries: EntryMap): Steps<PlainObject> => this.#check(found, entries);
    let reading = known;
    if (!reading || isRestore) {
      [reading, valid] = yield* interpret(
        found,
        this.settings,
        known,
        isRestore ? check : undefined,
      );
      this.#take(reading, !!this.last && !known);
    }
    replica.compareWith(reading.entries);
    if (isRestore) {
      const restored = valid ? replica.restore(reading.entries, valid) : { keys: [], state: {} };
      listener.loaded(restores.finishReading(restored), 'restore');
    }
    if (restores.laterIn(reading.entries).size > 0) yield* this.#takeLater(reading);
    listener.loaded(replica.merge(reading.entries), 'sync');
    yield* this.copyAside();
    return reading;
  }

  *copyAside(): Steps {
    const { storage, key } = this.settings;
    for (const waiting = this.awaitingCopy; waiting.length > 0; waiting.shift()) {
      yield* keepCopy(storage, key, waiting[0]);
    }
  }

  *#takeLater({ found, entries }: Reading): Steps {
    let valid: PlainObject;
    try {
      valid = yield* this.#check(found, entries);
    } catch {
      // The store keeps what it has. The next restore reports the text, if it is still there.
      return;
    }
    this.listener.loaded(this.restores.takeLater(entries, valid), 'restore');
  }

  *#check({ text }: Found, entries: EntryMap): Steps<PlainObject> {
    if (entries.size === 0 && !text?.trim()) return {};
    return yield* validate(filterEntries(entries, this.replica.picks), this.settings.schema);
  }

  #take(reading: Reading, isChanged: boolean): void {
    const { isNewer, unusable, entries } = reading;
    this.last = reading;
    this.awaitingCopy = [...(unusable?.texts ?? [])];
    if (isNewer) this.problems.report('newer');
    else if (unusable) this.problems.report('unreadable', unusable.cause);
    // Every save leaves a stamp, so this was a removal, or a writer that takes nothing from others.
    else if (isChanged && !hasStamps(entries)) this.listener.replaced(this.replica.markCleared());
  }
}
