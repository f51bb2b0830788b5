import type { Problems } from './problems';
import type { StateStorage } from './state-storage';
import { isPromiseLike, settled, type Steps } from './steps';
import { isNewer } from './stored-text';

/** Takes in a text, and throws if it is unusable. */
type Use<T> = (text: string) => Steps<T>;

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

  /** Hands a text not seen before to `use`. */
  *read<T>(use: Use<T>): Steps<T | undefined> {
    const answer = this.storage.getItem(this.key);
    this.asynchronous ||= isPromiseLike(answer);
    const text = (yield* settled(answer)) ?? null;
    return text === this.#seen ? undefined : yield* this.#examine(text, use);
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
   * Writes without waiting for a read, as a closing page must. If the page lives to learn that this
   * replaced a text not seen before, it answers with that text, for `recover`.
   */
  async writeUnchecked(text: string, closing: boolean): Promise<string | undefined> {
    const { storage, key } = this;
    const seen = this.#seen;
    // In Chromium, a read that a closing page leaves unfinished often takes the write with it.
    const earlier = closing ? null : storage.getItem(key);
    const [replaced] = await Promise.all([earlier, storage.setItem(key, text)]);
    return replaced && replaced !== seen ? replaced : undefined;
  }

  /** Hands the text that `written` replaced to `use`, and puts it back if it had to be spared. */
  *recover<T>(replaced: string, written: string, use: Use<T>): Steps<T | undefined> {
    const result = yield* this.#examine(replaced, use);
    if (this.writable) this.#seen = written;
    else yield* settled(this.storage.setItem(this.key, replaced));
    return result;
  }

  *remove(): Steps {
    yield* settled(this.storage.removeItem(this.key));
    this.#seen = null;
    this.#awaitingCopy = undefined;
    this.writable = true;
  }

  *#examine<T>(text: string | null, use: Use<T>): Steps<T | undefined> {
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
}
