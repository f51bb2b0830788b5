import { collect, compare, type DifferenceVisitor, Node, slotOf, WIDTH } from './sparse-node';

/**
 * An array kept as a tree of 32-slot nodes, so that copies share all but the paths written since.
 * Empty nodes are dropped: memory follows the values held, however high their indexes have climbed.
 *
 * A fork writes in place to the nodes it made and copies the others first, which makes a run of
 * writes cheap. In return, an array must not be written once it has been forked.
 */
export class SparseArray<V> {
  /** Marks this array's own nodes. The array itself would keep its outdated root alive. */
  readonly #owner = {};

  /** `span` is the number of indexes under each slot of the root: 1 where the root is a leaf. */
  constructor(
    public root: Node,
    public span: number,
  ) {}

  static from<V>(values: readonly (V | undefined)[]): SparseArray<V> {
    let level: readonly unknown[] = values;
    let span = 1;
    const owner = {};
    for (; level.length > WIDTH; span *= WIDTH) {
      const parents: Node[] = [];
      for (let start = 0; start < level.length; start += WIDTH) {
        parents.push(new Node(owner, level.slice(start, start + WIDTH)));
      }
      level = parents;
    }
    return new SparseArray(new Node(owner, level.slice()), span);
  }

  fork(): SparseArray<V> {
    return new SparseArray(this.root, this.span);
  }

  get(index: number): V | undefined {
    if (index >= this.span * WIDTH) return undefined;
    let node: Node | undefined = this.root;
    for (let span = this.span; node && span > 1; span /= WIDTH) {
      node = node.slots[slotOf(index, span)] as Node | undefined;
    }
    return node?.slots[slotOf(index, 1)] as V | undefined;
  }

  /** Writing `undefined` deletes. */
  set(index: number, value: V | undefined): void {
    for (; index >= this.span * WIDTH; this.span *= WIDTH) {
      this.root = new Node(this.#owner, [this.root]);
    }
    this.root = this.#write(this.root, this.span, index, value) ?? new Node({}, []);
  }

  /** Copies the values, without the gaps, into `target` from `start` on. Returns where they end. */
  copyInto(target: V[], start: number): number {
    return collect(this.root, this.span, target, start);
  }

  /**
   * Calls `visit` for each index at which `other` differs, without entering shared nodes. Stops, and
   * returns false, when `visit` does.
   */
  compareWith(other: SparseArray<V>, visit: DifferenceVisitor<V>): boolean {
    const span = Math.max(this.span, other.span);
    const roots = [this.#rootOver(span), other.#rootOver(span)] as const;
    return compare(...roots, span, 0, visit as DifferenceVisitor<unknown>);
  }

  /** The root as a taller tree would have it. */
  #rootOver(span: number): Node {
    let root = this.root;
    for (let own = this.span; own < span; own *= WIDTH) root = new Node({}, [root]);
    return root;
  }

  #write(node: Node | undefined, span: number, index: number, value: unknown): Node | undefined {
    const owner = this.#owner;
    const slot = slotOf(index, span);
    const own =
      node?.owner === owner ? node : new Node(owner, node?.slots.slice() ?? [], node?.owner, slot);
    if (slot !== own.writtenSlot) own.origin = undefined;
    const content =
      span === 1
        ? value
        : this.#write(own.slots[slot] as Node | undefined, span / WIDTH, index, value);
    own.slots[slot] = content;
    return content !== undefined || own.slots.some((kept) => kept !== undefined) ? own : undefined;
  }
}
