import { migrate, validate } from './migrate';
import type { PersistOptions } from './persist-options';
import { filterKeys, type PlainObject } from './plain-object';
import type { Problems } from './problems';
import type { Replica } from './replica';
import { defaultStorage } from './state-storage';
import { settled, StepQueue, type Steps } from './steps';
import { StorageSlot } from './storage-slot';
import { formatText, parseText } from './stored-text';

interface Listener {
  /** The replica took these keys from storage. */
  loaded(keys: string[], label: string): void;
  /** The storage now holds this version, where it held an older one or nothing. */
  upgraded(): void;
}

/** A write that went out without a read before it. */
interface Rush {
  readonly text: string;
  readonly changes: number;
  readonly isAlone: boolean;
}

/** Keeps the storage in step with a replica. Its promises never reject: failures are reported. */
export class StoredCopy {
  readonly #queue = new StepQueue();
  readonly #slot: StorageSlot;
  #restored = false;
  #storedVersion: number | undefined;
  /** Stored keys outside `pick`, which every save carries along. */
  #unpicked: PlainObject = {};

  // Counts of the replica's changes: made, safely stored, and handed to an unchecked write.
  #changes = 0;
  #saved = 0;
  #rushed = 0;

  constructor(
    private readonly replica: Replica,
    private readonly options: PersistOptions<PlainObject> & { version: number },
    private readonly problems: Problems,
    private readonly listener: Listener,
  ) {
    const { storage, key, version } = options;
    this.#slot = new StorageSlot(storage ?? defaultStorage, key, version, problems);
  }

  get asynchronous(): boolean {
    return this.#slot.asynchronous;
  }

  markChanged(): void {
    this.#changes++;
  }

  /** Drops the save that is due. */
  markSaved(): void {
    this.#saved = this.#changes;
  }

  /** Reads the storage. The first read that succeeds is the restore. */
  load(): Promise<void> {
    return this.#enqueue(this.#load());
  }

  save(): Promise<void> {
    return this.#enqueue(this.#save());
  }

  /** Saves when there may be no later task to finish in. */
  saveBeforeLeaving(closing: boolean): void {
    const changes = this.#changes;
    const isDue = changes > Math.max(this.#saved, this.#rushed);
    const text = isDue && this.asynchronous && this.#slot.writable && this.#format();
    if (text) {
      this.#rushed = changes;
      // A write already under way could land after this one, so then the save stays due.
      const isAlone = this.#queue.idle;
      const written = this.#slot.writeUnchecked(text, closing);
      // The job below hears of a failure, but maybe too late to keep it from counting as unhandled.
      written.catch(() => undefined);
      void this.#enqueue(this.#finishRush(written, { text, changes, isAlone }));
    }
    void this.save();
  }

  clear(): Promise<void> {
    this.markSaved();
    return this.#enqueue(this.#clear(this.#changes));
  }

  *#load(): Steps {
    const label = this.#restored ? 'sync' : 'restore';
    const taken = yield* this.#slot.read((text) => this.#take(text));
    this.#restored = true;
    if (this.#slot.empty) this.#unpicked = {};
    if (taken) this.listener.loaded(taken, label);
    yield* this.#slot.keepUnreadable();
  }

  /** Returns the keys that the replica took from `text`. */
  *#take(text: string): Steps<string[]> {
    const { replica, options } = this;
    const { state, stamps, version } = yield* migrate(
      parseText(text),
      options.version,
      options.migrations,
    );
    this.#unpicked = filterKeys(state, (key) => !replica.picks(key));
    this.#storedVersion = version;
    if (this.#restored) return options.sync ? replica.merge(state, stamps) : [];
    const valid = yield* validate(filterKeys(state, replica.picks), options.schema);
    return replica.restore(valid, stamps);
  }

  *#save(): Steps {
    if (this.#saved === this.#changes) return;
    yield* this.#load();
    const changes = this.#changes;
    const text = this.#slot.writable && this.#saved < changes && this.#format();
    if (!text) return;
    yield* this.#slot.write(text);
    this.#recordSave(changes);
  }

  *#finishRush(written: Promise<string | undefined>, { text, changes, isAlone }: Rush): Steps {
    const replaced = yield* settled(written);
    if (replaced === undefined) {
      if (isAlone) this.#recordSave(changes);
      return;
    }
    // Another writer got in first, so the regular save that follows must do this one again.
    this.#saved = Math.min(this.#saved, changes - 1);
    const taken = yield* this.#slot.recover(replaced, text, (other) => this.#take(other));
    if (taken) this.listener.loaded(taken, 'sync');
  }

  *#clear(changes: number): Steps {
    yield* this.#slot.remove();
    // A save that ran ahead of this job may have covered later changes. They are due again.
    this.#saved = changes;
    this.#unpicked = {};
    this.#storedVersion = undefined;
  }

  #format(): string | undefined {
    const { version, sync } = this.options;
    const state = { ...this.#unpicked, ...this.replica.values };
    try {
      return formatText({ version, state, stamps: sync ? this.replica.stamps : new Map() });
    } catch (cause) {
      this.problems.report('unsavable', cause);
      return undefined;
    }
  }

  #recordSave(changes: number): void {
    this.#saved = Math.max(this.#saved, changes);
    this.problems.reset();
    if (this.#storedVersion !== this.options.version) this.listener.upgraded();
    this.#storedVersion = this.options.version;
  }

  #enqueue(job: Steps): Promise<void> {
    return this.#queue.run(reportingFailure(job, this.problems));
  }
}

function* reportingFailure(job: Steps, problems: Problems): Steps {
  try {
    yield* job;
  } catch (cause) {
    problems.report('storage', cause);
  }
}
