import { copyInto, type ListNode, sizeOf, spliced, treeOf, withLeaf } from './list-node';

/** Below zero if the item that is looked for comes before this one, and zero if it is this one. */
export type Probe<T> = (item: T) => number;

/** Where an item is, or would be, in one version of a list. */
export interface Place<T> {
  /** The offsets that lead from the root to the leaf. */
  readonly path: readonly number[];
  readonly leaf: readonly T[];
  readonly offset: number;
}

/** An immutable list, kept as a B-tree so that a write copies one short path. It knows no order itself. */
export class SortedList<T> {
  private constructor(private readonly root: ListNode<T>) {}

  static from<T>(items: readonly T[]): SortedList<T> {
    return new SortedList(treeOf(items));
  }

  get size(): number {
    return this.root.size;
  }

  /** Within its leaf an item is found by identity, which reads no other item from memory. */
  find(item: T, probe: Probe<T>): Place<T> | undefined {
    const path: number[] = [];
    const leaf = this.#descend(probe, path);
    const offset = leaf.indexOf(item);
    return offset < 0 ? undefined : { path, leaf, offset };
  }

  /** The item before a place, or with a `step` of 1 the one after it. */
  neighbourOf(place: Place<T>, step: 1 | -1): T | undefined {
    const offset = place.offset + step;
    if (offset >= 0 && offset < place.leaf.length) return place.leaf[offset];
    const index = this.indexAt(place) + step;
    return index >= 0 && index < this.size ? this.slice(index, index + 1)[0] : undefined;
  }

  indexAt({ path, offset }: Place<T>): number {
    let { children = [] } = this.root;
    let index = offset;
    for (const at of path) {
      index += sizeOf(children.slice(0, at));
      children = children[at].children ?? [];
    }
    return index;
  }

  /** The bounds must lie within the list. */
  slice(start: number, end: number): T[] {
    const items = new Array<T>(Math.max(end - start, 0));
    copyInto(this.root, items, -start);
    return items;
  }

  insert(item: T, probe: Probe<T>): SortedList<T> {
    const path: number[] = [];
    const leaf = this.#descend(probe, path);
    const items = spliced(leaf, firstAfter(leaf, probe, 0), 0, [item]);
    return new SortedList(withLeaf(this.root, path, items));
  }

  /** Takes the item at `place` out, and puts the `heirs` there. */
  replace({ path, leaf, offset }: Place<T>, heirs: [T] | []): SortedList<T> {
    return new SortedList(withLeaf(this.root, path, spliced(leaf, offset, 1, heirs)));
  }

  /** The items of the leaf where the probe's item is, or would be. Adds the way there to `path`. */
  #descend(probe: Probe<T>, path: number[]): readonly T[] {
    let node = this.root;
    while (node.children) {
      const offset = firstAfter(node.items, probe, 1) - 1;
      path.push(offset);
      node = node.children[offset];
    }
    return node.items;
  }
}

/** The first offset, from `low` on, whose item comes after the one looked for, or else the end. */
function firstAfter<T>(items: readonly T[], probe: Probe<T>, low: number): number {
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (probe(items[middle]) < 0) high = middle;
    else low = middle + 1;
  }
  return low;
}
