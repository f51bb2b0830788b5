const KEPT_SLOTS = 4096;

/**
 * A queue for work that is always drained to the end. It reuses its array, so a write allocates
 * nothing here, and it clears each slot as it goes, so it keeps nothing alive.
 */
export class Queue<T> {
  size = 0;
  readonly #items: (T | undefined)[] = [];
  #head = 0;

  push(item: T): void {
    this.#items[this.#head + this.size++] = item;
  }

  /** The queue must not be empty. */
  shift(): T {
    const item = this.#items[this.#head] as T;
    this.#items[this.#head] = undefined;
    this.#head = --this.size ? this.#head + 1 : 0;
    if (!this.size && this.#items.length > KEPT_SLOTS) this.#items.length = 0;
    return item;
  }
}
