interface Link<T> {
  readonly item: T;
  next?: Link<T>;
}

/** A queue with constant-time ends. An array's `shift` copies the rest once the array is large. */
export class Fifo<T> {
  #first?: Link<T>;
  #last?: Link<T>;

  push(item: T): void {
    const link = { item };
    if (this.#last) this.#last.next = link;
    this.#last = link;
    this.#first ??= link;
  }

  shift(): T | undefined {
    const link = this.#first;
    this.#first = link?.next;
    if (!this.#first) this.#last = undefined;
    return link?.item;
  }
}
