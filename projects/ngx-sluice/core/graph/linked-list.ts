/** An item's place in a list. A removed link keeps its `next`, so a walk that is on it goes on. */
export interface Link<T> {
  readonly item: T;
  next: Link<T> | undefined;
  previous: Link<T> | undefined;
}

/**
 * A list that adds and removes in constant time. It is cheaper to make and to walk than a `Set`,
 * and an array's `shift` copies the rest once the array is large.
 */
export class LinkedList<T> {
  first: Link<T> | undefined;
  size = 0;
  #last: Link<T> | undefined;

  push(item: T): Link<T> {
    const previous = this.#last;
    const link = (this.#last = { item, next: undefined, previous });
    if (previous) previous.next = link;
    else this.first = link;
    this.size++;
    return link;
  }

  /** The link must be in this list. */
  remove({ next, previous }: Link<T>): void {
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.#last = previous;
    this.size--;
  }

  toArray(): T[] {
    const items = [];
    for (let link = this.first; link; link = link.next) items.push(link.item);
    return items;
  }

  shift(): T | undefined {
    const link = this.first;
    if (link) this.remove(link);
    return link?.item;
  }
}
