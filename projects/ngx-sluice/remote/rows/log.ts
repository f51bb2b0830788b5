interface Link<E> {
  entry?: E;
  next?: Link<E>;
}

/** A log that keeps an entry only while a reader who has yet to read it is alive. */
export class Log<E> {
  #end: Link<E> = {};

  add(entry: E): void {
    const end = this.#end;
    end.entry = entry;
    this.#end = end.next = {};
  }

  /** Each call of the result gives the entries that were added since the last, or since now. */
  reader(): () => E[] {
    let link = this.#end;
    return () => {
      const entries: E[] = [];
      for (; link.next; link = link.next) entries.push(link.entry as E);
      return entries;
    };
  }
}
