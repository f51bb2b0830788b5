import type { Problems } from './problems';
import type { StateStorage } from './state-storage';
import { isPromiseLike, settled, type Steps } from './steps';
import { isNewer, parseText } from './stored-text';

/**
 * One storage key, guarded so that no text is lost. Other tabs write the same key, so a caller
 * reads before it writes, and writes only while `writable`. Storage failures are thrown.
 */
export class StorageSlot {
  /** Whether the text last seen may be replaced. */
  writable = false;
  /** Whether the storage has answered with a promise. */
  asynchronous = false;

  /** The text last read or written: `null` for none, `undefined` before the first read. */
  #seen: string | null | undefined;
  #awaitingCopy: string | undefined;

  constructor(
    private readonly storage: StateStorage,
    private readonly key: string,
    private readonly version: number,
    private readonly problems: Problems,
  ) {}

  get empty(): boolean {
    return this.#seen === null;
  }

  /** Hands a text not seen before to `use`, which throws if the text is unusable. */
  *read<T>(use: (text: string) => Steps<T>): Steps<T | undefined> {
    const answer = this.storage.getItem(this.key);
    this.asynchronous ||= isPromiseLike(answer);
    const text = (yield* settled(answer)) ?? null;
    if (text === this.#seen) return undefined;

    this.#seen = text;
    this.#awaitingCopy = undefined;
    this.writable = text === null || /^\s*$/.test(text);
    if (text === null || this.writable) return undefined;
    try {
      if (!isNewer(text, this.version)) {
        const result = yield* use(text);
        this.writable = true;
        return result;
      }
      this.problems.report('newer');
    } catch (cause) {
      this.#awaitingCopy = text;
      this.problems.report('unreadable', cause);
    }
    return undefined;
  }

  /** Copies unusable text aside. Until that succeeds, the original stays where it is. */
  *keepUnreadable(): Steps {
    const text = this.#awaitingCopy;
    for (let copy = 1; text !== undefined && !this.writable; copy++) {
      const key = `${this.key}.unreadable${copy > 1 ? `.${copy}` : ''}`;
      const earlier = (yield* settled(this.storage.getItem(key))) ?? null;
      if (earlier === null) yield* settled(this.storage.setItem(key, text));
      this.writable = earlier === null || earlier === text;
    }
  }

  *write(text: string): Steps {
    if (text === this.#seen) return;
    yield* settled(this.storage.setItem(this.key, text));
    this.#seen = text;
  }

  /**
   * Writes without waiting for a read, as a closing page must. If the page lives to learn that it
   * replaced newer or unreadable text, it puts that back and answers false.
   */
  async writeUnchecked(text: string, closing: boolean): Promise<boolean> {
    const { storage, key } = this;
    const seen = this.#seen;
    // In Chromium, a read that a closing page leaves unfinished often takes the write with it.
    const earlier = closing ? null : storage.getItem(key);
    const [replaced] = await Promise.all([earlier, storage.setItem(key, text)]);
    if (!replaced || replaced === seen || this.#isReplaceable(replaced)) return true;
    await storage.setItem(key, replaced);
    return false;
  }

  *remove(): Steps {
    yield* settled(this.storage.removeItem(this.key));
    this.#seen = null;
    this.#awaitingCopy = undefined;
    this.writable = true;
  }

  #isReplaceable(text: string): boolean {
    try {
      return !isNewer(text, this.version) && !!parseText(text);
    } catch {
      return false;
    }
  }
}
