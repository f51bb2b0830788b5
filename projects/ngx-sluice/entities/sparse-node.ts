// The nodes of a `SparseArray`, and the walks over them.

/** Is given both arrays' values at an index, and returns whether to go on. */
export type DifferenceVisitor<V> = (
  own: V | undefined,
  other: V | undefined,
  index: number,
) => boolean;

export const WIDTH = 32;

/**
 * A leaf's slots hold values, and any other node's hold nodes. It is a class because V8 would learn from
 * a large load that a literal's objects live long, and put each write's in the old generation too.
 */
export class Node {
  constructor(
    /** Marks the array that made it. An array makes one node for each place in its tree. */
    readonly owner: object,
    readonly slots: unknown[],
    /** The `owner` of the node that it was copied from, while only `writtenSlot` differs from that. */
    public origin?: object,
    readonly writtenSlot = 0,
  ) {}
}

/** Divides where a shift would be usual, so that indexes may pass 2³². */
export function slotOf(index: number, span: number): number {
  return (index / span) & (WIDTH - 1);
}

export function collect({ slots }: Node, span: number, values: unknown[], filled: number): number {
  for (const content of slots) {
    if (content === undefined) continue;
    if (span === 1) values[filled++] = content;
    else filled = collect(content as Node, span / WIDTH, values, filled);
  }
  return filled;
}

export function compare(
  a: Node | undefined,
  b: Node | undefined,
  span: number,
  start: number,
  visit: DifferenceVisitor<unknown>,
): boolean {
  const left = a?.slots ?? [];
  const right = b?.slots ?? [];
  const copy = a && b && (b.origin === a.owner ? b : a.origin === b.owner ? a : undefined);
  const end = copy ? copy.writtenSlot + 1 : Math.max(left.length, right.length);
  for (let slot = copy ? copy.writtenSlot : 0; slot < end; slot++) {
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
