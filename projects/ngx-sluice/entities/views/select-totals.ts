import { selectFrom, type Selector, SluiceError } from 'ngx-sluice';
import type { Entities } from '../entities';
import type { EntityId } from '../entity-id';
import { BAD_ARGUMENT } from '../error-codes';
import { type EntityView, View } from './entity-view';
import { ExactSum } from './exact-sum';
import { differences, type Selection } from './selection';

/**
 * Selects the sum over a collection or a view, and keeps it up from the changes alone. It is the exact
 * sum, rounded once, so no error builds up, and a `NaN` or an `Infinity` leaves with its item.
 *
 * @example
 * const paid$ = selectSum(store.select('orders'), (order) => (order.status === 'paid' ? 1 : 0));
 */
export function selectSum<T, Id extends EntityId>(
  source$: Selector<Entities<T, Id> | EntityView<T, Id>>,
  valueOf: (item: T) => number,
): Selector<number> {
  checkFunction('selectSum', valueOf);
  let last: Selection<T> | undefined;
  let sum = new ExactSum();

  return selectFrom(source$, (source) => {
    const selection = View.selectionOf<T>(source, 'selectSum');
    const changes = sum.overflow ? undefined : differences(last, selection);
    // If `valueOf` throws, the sum is half made, and the next run must start afresh.
    last = undefined;
    for (const { before, after } of changes ?? []) {
      if (before !== undefined) sum.add(Number(valueOf(before)), -1);
      if (after !== undefined) sum.add(Number(valueOf(after)), 1);
    }
    if (!changes || sum.overflow) {
      sum = new ExactSum();
      selection.members.forEach((item) => sum.add(Number(valueOf(item)), 1));
    }
    last = selection;
    return sum.value;
  });
}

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
    const steps = new Map<K, number>();
    const count = (group: K, step: number): unknown =>
      steps.set(group, (steps.get(group) ?? 0) + step);
    for (const { before, after } of changes ?? []) {
      if (before !== undefined) count(groupOf(before), -1);
      if (after !== undefined) count(groupOf(after), 1);
    }
    // A group that is an object, such as a date, may be made anew at each call, and cannot be found again.
    if (!changes || [...steps].some(([group, step]) => step < 0 && !counts.has(group))) {
      steps.clear();
      selection.members.forEach((item) => count(groupOf(item), 1));
      counts.forEach((size, group) => count(group, -size));
    }
    last = selection;
    return (counts = withSteps(counts, steps));
  });
}

function withSteps<K>(counts: Map<K, number>, steps: Map<K, number>): Map<K, number> {
  let next = counts;
  for (const [group, step] of steps) {
    if (step === 0) continue;
    if (next === counts) next = new Map(counts);
    const size = (counts.get(group) ?? 0) + step;
    if (size > 0) next.set(group, size);
    else next.delete(group);
  }
  return next;
}

function checkFunction(caller: string, value: unknown): void {
  if (typeof value === 'function') return;
  throw new SluiceError(
    BAD_ARGUMENT,
    `${caller}: the second argument`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) && 'must be a function of an item.',
  );
}
