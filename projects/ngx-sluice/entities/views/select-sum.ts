import { selectFrom, type Selector } from 'ngx-sluice';
import type { Entities } from '../entities';
import type { EntityId } from '../entity-id';
import { checkFunction } from './check-function';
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
      for (const item of selection.members.values(selection.size))
        sum.add(Number(valueOf(item)), 1);
    }
    last = selection;
    return sum.value;
  });
}
