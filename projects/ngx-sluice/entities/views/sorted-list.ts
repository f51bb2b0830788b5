/** A chunk is split beyond twice this, and joins its neighbour under a quarter of it. */
const CHUNK = 128;

/** Below zero if the item that is looked for comes before this one, and zero if it is this one. */
export type Probe<T> = (item: T) => number;

export type Place = readonly [chunk: number, offset: number];

/**
 * A list in chunks, so that copies share all but the chunks written since. It knows no order itself. As
 * with a `SparseArray`, only a fresh fork may be written, and it copies a chunk at its first write there.
 */
export class SortedList<T> {
  readonly #chunks: T[][];
  #owned?: Set<T[]>;
  /** The index at which each chunk starts. Made at the first read by index. */
  #starts?: number[];

  private constructor(
    chunks: T[][],
    public size: number,
  ) {
    this.#chunks = chunks;
  }

  static from<T>(items: readonly T[]): SortedList<T> {
    const chunks: T[][] = [];
    for (let start = 0; start < items.length; start += CHUNK)
      chunks.push(items.slice(start, start + CHUNK));
    return new SortedList(chunks, items.length);
  }

  fork(): SortedList<T> {
    return new SortedList(this.#chunks.slice(), this.size);
  }

  /** The first place whose item does not come before the one looked for, or else the end. */
  search(probe: Probe<T>): Place {
    const chunk = this.#chunkFor(probe);
    const items = this.#chunks[chunk] ?? [];
    let [low, high] = [0, items.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (probe(items[middle]) > 0) low = middle + 1;
      else high = middle;
    }
    return [chunk, low];
  }

  /** Within its chunk an item is found by identity, which reads no other item from memory. */
  find(item: T, probe: Probe<T>): Place | undefined {
    const chunk = this.#chunkFor(probe);
    const offset = this.#chunks[chunk]?.indexOf(item);
    return offset >= 0 ? [chunk, offset] : undefined;
  }

  /** The item before a place, or with a `step` of 1 the one after it. */
  neighbourOf([chunk, offset]: Place, step: 1 | -1): T | undefined {
    return this.#chunks[chunk][offset + step] ?? this.#chunks[chunk + step]?.at(step > 0 ? 0 : -1);
  }

  indexAt([chunk, offset]: Place): number {
    return this.#startsOfChunks()[chunk] + offset;
  }

  /** The bounds must lie within the list. */
  slice(start: number, end: number): T[] {
    const items = new Array<T>(Math.max(end - start, 0));
    let [chunk, offset] = start === 0 ? [0, 0] : this.#placeOf(start);
    for (let filled = 0; filled < items.length; chunk++, offset = 0) {
      const source = this.#chunks[chunk];
      while (offset < source.length && filled < items.length) items[filled++] = source[offset++];
    }
    return items;
  }

  replace([chunk, offset]: Place, item: T): void {
    this.#own(chunk)[offset] = item;
  }

  insert([chunk, offset]: Place, item: T): void {
    const items = this.#own(chunk);
    items.splice(offset, 0, item);
    this.size++;
    if (items.length > 2 * CHUNK) this.#chunks.splice(chunk + 1, 0, items.splice(CHUNK));
  }

  remove([chunk, offset]: Place): void {
    const items = this.#own(chunk);
    const next = this.#chunks[chunk + 1];
    items.splice(offset, 1);
    this.size--;
    if (items.length === 0) {
      this.#chunks.splice(chunk, 1);
    } else if (next && items.length < CHUNK / 4 && items.length + next.length <= 2 * CHUNK) {
      items.push(...next);
      this.#chunks.splice(chunk + 1, 1);
    }
  }

  #chunkFor(probe: Probe<T>): number {
    const chunks = this.#chunks;
    let [low, high] = [0, chunks.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (probe(chunks[middle][0]) < 0) high = middle - 1;
      else low = middle;
    }
    return low;
  }

  #own(chunk: number): T[] {
    const items = this.#chunks[chunk] ?? [];
    if ((this.#owned ??= new Set()).has(items)) return items;
    this.#owned.add((this.#chunks[chunk] = items.slice()));
    return this.#chunks[chunk];
  }

  #placeOf(index: number): Place {
    const starts = this.#startsOfChunks();
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (starts[middle] <= index) low = middle;
      else high = middle - 1;
    }
    return [low, index - starts[low]];
  }

  #startsOfChunks(): number[] {
    let end = 0;
    return (this.#starts ??= this.#chunks.map(({ length }) => (end += length) - length));
  }
}
