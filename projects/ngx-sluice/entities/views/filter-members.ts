import { SparseArray } from '../sparse-array';
import { Node, WIDTH } from '../sparse-node';
import { TwoEndedArray } from '../two-ended-array';

/** A new array with the values that pass, at their indexes. It is no method, so that only views carry it. */
export function filterMembers<V>(
  { back, front }: TwoEndedArray<V>,
  passes: (value: V) => unknown,
): TwoEndedArray<V> {
  const filter = ({ root, span }: SparseArray<V>): SparseArray<V> =>
    new SparseArray(
      sift(root, span, passes as (value: unknown) => unknown, {}) ?? new Node({}, []),
      span,
    );
  return new TwoEndedArray(filter(back), front && filter(front));
}

function sift(
  { slots }: Node,
  span: number,
  passes: (value: unknown) => unknown,
  owner: object,
): Node | undefined {
  const kept = slots.slice();
  let isEmpty = true;
  for (let slot = 0; slot < slots.length; slot++) {
    const content = slots[slot];
    if (content === undefined) continue;
    if (span > 1) kept[slot] = sift(content as Node, span / WIDTH, passes, owner);
    else if (!passes(content)) kept[slot] = undefined;
    isEmpty &&= kept[slot] === undefined;
  }
  return isEmpty ? undefined : new Node(owner, kept);
}
