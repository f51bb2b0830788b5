import { selectFrom, type Selector, SluiceError } from 'ngx-sluice';
import { isObservable } from 'rxjs';
import type { Entities } from '../entities';
import type { EntityId } from '../entity-id';
import { BAD_OPTION } from '../error-codes';
import { type EntityView, View } from './entity-view';
import { differences } from './selection';
import { ViewIndex } from './view-index';

/**
 * Which items a view has, and in what order. Both functions must be pure.
 *
 * @example
 * const openOrders: ViewQuery<Order> = {
 *   where: (order) => order.status === 'open',
 *   compare: (a, b) => b.id - a.id,
 * };
 */
export interface ViewQuery<T> {
  /** Default: all items. */
  readonly where?: (item: T) => boolean;
  /** As for `Array.prototype.sort`. Ties, and without it all items, stay in the source's order. */
  readonly compare?: (a: T, b: T) => number;
}

/**
 * Selects what `toArray().filter(where).sort(compare)` would make of a collection or another view, and
 * keeps it up from the changes alone. An edit outside the view emits nothing. For a query that changes,
 * pass a selector of it.
 *
 * One edit costs a call of `where` and a logarithmic number of calls of `compare`. A change to over
 * a quarter of the source, or a query with other functions, costs about as much as filtering and
 * sorting afresh. A `compare` that returns `NaN` or a boolean may misorder rows and makes edits
 * slower, but never loses or doubles a row.
 *
 * @example
 * const open$ = selectView(store.select('orders'), { where: (order) => order.status === 'open' });
 */
export function selectView<T, Id extends EntityId>(
  source$: Selector<Entities<T, Id> | EntityView<T, Id>>,
  query: ViewQuery<NoInfer<T>> | Selector<ViewQuery<NoInfer<T>>>,
): Selector<EntityView<T, Id>> {
  // These only spare work. The result depends on nothing but the arguments.
  let index: ViewIndex<T> | undefined;
  let view: View<T> | undefined;

  function project(source: unknown, current: ViewQuery<T>): EntityView<T, Id> {
    const selection = View.selectionOf<T>(source, 'selectView');
    const previous = index;
    index = previous?.follow(selection, current) ?? ViewIndex.build(selection, current);
    if (!view || !previous || !haveSameRows(previous, index)) view = new View(index, view);
    return view as EntityView<T, EntityId> as EntityView<T, Id>;
  }

  if (isObservable(query)) {
    return selectFrom(source$, query as Selector<ViewQuery<T>>, (source, current) =>
      project(source, check(current)),
    );
  }
  const fixed = check(query);
  return selectFrom(source$, (source) => project(source, fixed));
}

function haveSameRows<T>(a: ViewIndex<T>, b: ViewIndex<T>): boolean {
  if (a.list === b.list) return true;
  if (a.size !== b.size || a.table.idKey !== b.table.idKey) return false;
  const changes = differences(a, b) ?? [];
  if (changes.length === 1) return false;
  const left = new Set(changes.map(({ before }) => before));
  if (changes.some(({ after }) => after !== undefined && !left.has(after))) return false;
  const items = a.toArray();
  return b.toArray().every((item, at) => item === items[at]);
}

function check<T>(query: ViewQuery<T>): ViewQuery<T> {
  const { where, compare } = Object(query) as ViewQuery<T>;
  const isFunction = (value: unknown): boolean =>
    value === undefined || typeof value === 'function';
  if (typeof query === 'object' && query && isFunction(where) && isFunction(compare))
    return { where, compare };
  throw new SluiceError(
    BAD_OPTION,
    `selectView: ${isFunction(where) ? (isFunction(compare) ? 'query' : 'compare') : 'where'}`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      'is wrong. Pass { where, compare }, each a function or left out, or a selector of that.',
  );
}
