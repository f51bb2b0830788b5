import { isPromiseLike, settled, type Steps } from '../text/steps';
import { type Found, type LastSave, type Slot, textOnly } from './slot';
import type { StateStorage } from './state-storage';

/** A key of a storage that can only get, set and remove. */
export class PlainSlot implements Slot {
  asynchronous = false;
  readonly atomic = false;

  readonly #storage: StateStorage;
  readonly #key: string;
  #lastSent: string | undefined;
  /** Hurried writes that may yet be taken back. Other requests wait for them. */
  #hurried: Promise<unknown> | undefined;

  constructor(storage: StateStorage, key: string) {
    this.#storage = storage;
    this.#key = key;
  }

  *read(): Steps<Found> {
    yield* this.#awaitHurried();
    const answer = this.#storage.getItem(this.#key);
    this.asynchronous ||= isPromiseLike(answer);
    return textOnly((yield* settled(answer)) ?? null);
  }

  *replace(found: Found, text: string): Steps<boolean> {
    // A migration may have taken its time since the read, and here a second look costs little.
    const isOutdated = this.asynchronous ? this.#hurried : (yield* this.read()).text !== found.text;
    if (isOutdated) return false;
    yield* settled(this.#set(text));
    return true;
  }

  *remove(): Steps {
    yield* this.#awaitHurried();
    this.#lastSent = undefined;
    yield* settled(this.#storage.removeItem(this.#key));
  }

  hurry({ closing, whole }: LastSave): void {
    const save = whole();
    if (!save) return;
    this.#hurried = Promise.all([this.#hurried, this.#writeUnread(save.text, save.over, closing)]);
    // The next request hears of a failure, but maybe too late to keep it from counting as unhandled.
    this.#hurried.catch(() => undefined);
  }

  /** If the page lives to learn that this replaced another writer's text, it puts that back. */
  async #writeUnread(text: string, over: string | null, closing: boolean): Promise<void> {
    const known = [over, this.#lastSent];
    let replaced: string | null;
    try {
      // In Chromium, a read that a closing page leaves unfinished often takes the write with it.
      const earlier = closing ? over : this.#storage.getItem(this.#key);
      replaced = (await Promise.all([earlier, this.#set(text)]))[0] ?? null;
    } catch {
      // The regular save that follows reports what is wrong with the storage.
      return;
    }
    if (known.includes(replaced)) return;
    this.#lastSent = undefined;
    if (replaced === null) await this.#storage.removeItem(this.#key);
    else await this.#storage.setItem(this.#key, replaced);
  }

  *#awaitHurried(): Steps {
    for (let hurried; (hurried = this.#hurried);) {
      try {
        yield hurried;
      } finally {
        if (this.#hurried === hurried) this.#hurried = undefined;
      }
    }
  }

  #set(text: string): unknown {
    return this.#storage.setItem(this.#key, (this.#lastSent = text));
  }
}
