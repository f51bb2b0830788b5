import { selectFrom, type Selector } from 'ngx-sluice';
import type { Entities } from '../entities';
import type { EntityId } from '../entity-id';
import { checkFunction } from './check-function';
import { type EntityView, View } from './entity-view';
import { type Difference, differences, type Selection } from './selection';

/** The group of an item that is not there. */
const NONE = /* @__PURE__ */ Symbol();

/**
 * Selects how many items of a collection or a view each group has, and keeps that up from the changes
 * alone. It lists no empty group, and emits only when a count changes. Groups compare as in a `Map`.
 *
 * @example
 * const byStatus$ = selectCounts(store.select('orders'), (order) => order.status);
 */
export function selectCounts<T, Id extends EntityId, K>(
  source$: Selector<Entities<T, Id> | EntityView<T, Id>>,
  groupOf: (item: T) => K,
): Selector<ReadonlyMap<K, number>> {
  checkFunction('selectCounts', groupOf);
  let last: Selection<T> | undefined;
  let counts = new Map<K, number>();

  return selectFrom(source$, (source) => {
    const selection = View.selectionOf<T>(source, 'selectCounts');
    const changes = differences(last, selection);
    const next =
      (changes && countsAfter(counts, changes, groupOf)) ?? countAfresh(selection, groupOf);
    last = selection;
    return haveSameCounts(counts, next) ? counts : (counts = next);
  });
}

/** Gives nothing if a group cannot be found again: an object, such as a date, may be made anew at each call. */
function countsAfter<T, K>(
  counts: Map<K, number>,
  changes: readonly Difference<T>[],
  groupOf: (item: T) => K,
): Map<K, number> | undefined {
  let next = counts;
  for (const { before, after } of changes) {
    const left = before === undefined ? NONE : groupOf(before);
    const joined = after === undefined ? NONE : groupOf(after);
    if (left === joined) continue;
    if (next === counts) next = new Map(counts);
    if (joined !== NONE) next.set(joined, (next.get(joined) ?? 0) + 1);
    if (left === NONE) continue;
    const size = next.get(left);
    if (size === undefined) return undefined;
    if (size > 1) next.set(left, size - 1);
    else next.delete(left);
  }
  return next;
}

function countAfresh<T, K>(
  { members, size }: Selection<T>,
  groupOf: (item: T) => K,
): Map<K, number> {
  const counts = new Map<K, number>();
  members.values(size).forEach((item) => {
    const group = groupOf(item);
    counts.set(group, (counts.get(group) ?? 0) + 1);
  });
  return counts;
}

function haveSameCounts<K>(a: Map<K, number>, b: Map<K, number>): boolean {
  if (a === b) return true;
  for (const [group, size] of b) if (a.get(group) !== size) return false;
  return a.size === b.size;
}
