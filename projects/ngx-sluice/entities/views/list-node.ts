/** How many entries a node is built with. It is split beyond twice that. */
const WIDTH = 24;

/**
 * A node of a `SortedList`'s B-tree. It is immutable, and only the root may be empty. It is a class for
 * the reason that a `SparseArray`'s node is.
 */
export class ListNode<T> {
  constructor(
    /** A leaf's items, or the first item under each child. */
    readonly items: readonly T[],
    /** How many items lie under it. */
    readonly size: number,
    readonly children?: readonly ListNode<T>[],
  ) {}
}

export function treeOf<T>(items: readonly T[]): ListNode<T> {
  let level = groupsOf(items).map(leafOf);
  while (level.length > 1) level = groupsOf(level).map(branchOf);
  return level[0] ?? leafOf([]);
}

/**
 * The tree with other items in the leaf at the end of `path`. A node goes when it is empty, and is
 * never merged: the height stays logarithmic in the number of insertions.
 */
export function withLeaf<T>(
  root: ListNode<T>,
  path: readonly number[],
  items: readonly T[],
): ListNode<T> {
  const roots = rebuild(root, path, 0, items);
  let top = roots.length > 1 ? branchOf(roots) : (roots[0] ?? leafOf([]));
  while (top.children?.length === 1) top = top.children[0];
  return top;
}

/** Copies the items that fall inside `target`, in which the node's first has the index `start`. */
export function copyInto<T>({ items, children }: ListNode<T>, target: T[], start: number): void {
  if (children) {
    for (let at = 0; at < children.length && start < target.length; start += children[at++].size) {
      if (start + children[at].size > 0) copyInto(children[at], target, start);
    }
  } else {
    const end = Math.min(items.length, target.length - start);
    for (let at = Math.max(-start, 0); at < end; at++) target[start + at] = items[at];
  }
}

export function sizeOf(nodes: readonly ListNode<unknown>[]): number {
  return nodes.reduce((sum, { size }) => sum + size, 0);
}

/** As `toSpliced`, which some of Angular's browsers lack. */
export function spliced<E>(
  entries: readonly E[],
  start: number,
  removed: number,
  added: readonly E[],
): E[] {
  const copy = new Array<E>(entries.length - removed + added.length);
  let filled = 0;
  for (let at = 0; at < start; at++) copy[filled++] = entries[at];
  for (const entry of added) copy[filled++] = entry;
  for (let at = start + removed; at < entries.length; at++) copy[filled++] = entries[at];
  return copy;
}

/** What takes the node's place: nothing, one node, or its two halves. */
function rebuild<T>(
  node: ListNode<T>,
  path: readonly number[],
  depth: number,
  leafItems: readonly T[],
): ListNode<T>[] {
  if (!node.children) return fit(leafItems, leafOf<T>);
  const offset = path[depth];
  const child = node.children[offset];
  const heirs = rebuild(child, path, depth + 1, leafItems);
  if (heirs.length !== 1) return fit(spliced(node.children, offset, 1, heirs), branchOf<T>);

  // The usual case, which reads no other child from memory.
  const [heir] = heirs;
  const first = heir.items[0];
  const children = node.children.slice();
  children[offset] = heir;
  const items = first === node.items[offset] ? node.items : spliced(node.items, offset, 1, [first]);
  return [new ListNode(items, node.size - child.size + heir.size, children)];
}

function fit<E, N>(entries: readonly E[], nodeOf: (entries: readonly E[]) => N): N[] {
  if (entries.length > 2 * WIDTH)
    return [entries.slice(0, WIDTH), entries.slice(WIDTH)].map(nodeOf);
  return entries.length > 0 ? [nodeOf(entries)] : [];
}

function groupsOf<E>(entries: readonly E[]): E[][] {
  const groups: E[][] = [];
  for (let at = 0; at < entries.length; at += WIDTH) groups.push(entries.slice(at, at + WIDTH));
  return groups;
}

function leafOf<T>(items: readonly T[]): ListNode<T> {
  return new ListNode(items, items.length);
}

function branchOf<T>(children: readonly ListNode<T>[]): ListNode<T> {
  const firsts = children.map(({ items }) => items[0]);
  return new ListNode(firsts, sizeOf(children), children);
}
