/**
 * An array kept as a tree of 32-slot nodes, so that copies share all but the paths written since.
 * Empty nodes are dropped: memory follows the values held, however high their indexes have climbed.
 *
 * A fork writes in place to the nodes it made and copies the others first, which makes a run of
 * writes cheap. In return, an array must not be written once it has been forked.
 */
export class SparseArray<V> {
  /** Marks this array's own nodes. The array itself would keep its outdated root alive. */
  private readonly owner = {};

  /** `span` is the number of indexes under each slot of the root: 1 where the root is a leaf. */
  private constructor(
    public root: Node,
    private span: number,
  ) {}

  static from<V>(values: readonly (V | undefined)[]): SparseArray<V> {
    let level: readonly unknown[] = values;
    let span = 1;
    for (; level.length > WIDTH; span *= WIDTH) {
      const parents: Node[] = [];
      for (let start = 0; start < level.length; start += WIDTH) {
        parents.push({ owner: undefined, slots: level.slice(start, start + WIDTH) });
      }
      level = parents;
    }
    return new SparseArray({ owner: undefined, slots: level.slice() }, span);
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
      this.root = { owner: this.owner, slots: [this.root] };
    }
    this.root = this.write(this.root, this.span, index, value) ?? { owner: undefined, slots: [] };
  }

  /** Calls `visit` with each value and its index, in index order. */
  forEach(visit: (value: V, index: number) => void): void {
    walk(this.root, this.span, 0, visit as Visitor);
  }

  /** A new array with the values that pass, at their indexes. It asks in index order. */
  filter(passes: (value: V) => unknown): SparseArray<V> {
    const root = sift(this.root, this.span, passes as (value: unknown) => unknown);
    return new SparseArray(root ?? { owner: undefined, slots: [] }, this.span);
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
    const roots = [this.rootOver(span), other.rootOver(span)] as const;
    return compare(...roots, span, 0, visit as DifferenceVisitor<unknown>);
  }

  /** The root as a taller tree would have it. */
  private rootOver(span: number): Node {
    let root = this.root;
    for (let own = this.span; own < span; own *= WIDTH) root = { owner: undefined, slots: [root] };
    return root;
  }

  private write(
    node: Node | undefined,
    span: number,
    index: number,
    value: unknown,
  ): Node | undefined {
    const { owner } = this;
    const own = node?.owner === owner ? node : { owner, slots: node?.slots.slice() ?? [] };
    const slot = slotOf(index, span);
    const content =
      span === 1
        ? value
        : this.write(own.slots[slot] as Node | undefined, span / WIDTH, index, value);
    own.slots[slot] = content;
    return content !== undefined || own.slots.some((kept) => kept !== undefined) ? own : undefined;
  }
}

/** Is given both arrays' values at an index, and returns whether to go on. */
export type DifferenceVisitor<V> = (
  own: V | undefined,
  other: V | undefined,
  index: number,
) => boolean;

type Visitor = (value: unknown, index: number) => void;

const WIDTH = 32;

/** A leaf's slots hold values, and any other node's hold nodes. */
interface Node {
  readonly owner: object | undefined;
  readonly slots: unknown[];
}

/** Divides where a shift would be usual, so that indexes may pass 2³². */
function slotOf(index: number, span: number): number {
  return (index / span) & (WIDTH - 1);
}

function collect({ slots }: Node, span: number, values: unknown[], filled: number): number {
  for (const content of slots) {
    if (content === undefined) continue;
    if (span === 1) values[filled++] = content;
    else filled = collect(content as Node, span / WIDTH, values, filled);
  }
  return filled;
}

function walk({ slots }: Node, span: number, start: number, visit: Visitor): void {
  for (let slot = 0; slot < slots.length; slot++) {
    const content = slots[slot];
    if (content === undefined) continue;
    if (span === 1) visit(content, start + slot);
    else walk(content as Node, span / WIDTH, start + slot * span, visit);
  }
}

function sift(
  { slots }: Node,
  span: number,
  passes: (value: unknown) => unknown,
): Node | undefined {
  const kept = slots.slice();
  let isEmpty = true;
  for (let slot = 0; slot < slots.length; slot++) {
    const content = slots[slot];
    if (content === undefined) continue;
    if (span > 1) kept[slot] = sift(content as Node, span / WIDTH, passes);
    else if (!passes(content)) kept[slot] = undefined;
    isEmpty &&= kept[slot] === undefined;
  }
  return isEmpty ? undefined : { owner: undefined, slots: kept };
}

function compare(
  a: Node | undefined,
  b: Node | undefined,
  span: number,
  start: number,
  visit: DifferenceVisitor<unknown>,
): boolean {
  const left = a?.slots ?? [];
  const right = b?.slots ?? [];
  const length = Math.max(left.length, right.length);
  for (let slot = 0; slot < length; slot++) {
    if (left[slot] === right[slot]) continue;
    const index = start + slot * span;
    const goesOn =
      span === 1
        ? visit(left[slot], right[slot], index)
        : compare(left[slot] as Node, right[slot] as Node, span / WIDTH, index, visit);
    if (!goesOn) return false;
  }
  return true;
}
