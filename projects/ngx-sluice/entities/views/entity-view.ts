import { SluiceError } from 'ngx-sluice';
import { Entities, tableOf } from '../entities';
import { type DefaultId, type EntityId, idOf, isSameId } from '../entity-id';
import { BAD_ARGUMENT } from '../error-codes';
import type { Selection } from './selection';
import type { ViewIndex } from './view-index';

/**
 * The rows of a view, in its order. It is immutable, and reads like an array.
 *
 * @example
 * const firstPage = (view: EntityView<Order>) => view.slice(0, 50);
 */
export interface EntityView<T, Id extends EntityId = DefaultId<T>> extends Iterable<T> {
  readonly size: number;
  /** Made when it is first read, and the same array for as long as the order is the same. */
  readonly ids: readonly Id[];
  /** A negative index counts from the end. */
  at(index: number): T | undefined;
  /** The index of the item with this id, or -1. */
  indexOf(id: Id): number;
  slice(start?: number, end?: number): T[];
  /** A new array, which is yours to change. */
  toArray(): T[];
}

/** Shared by the versions of a view that have one order. */
interface Ids {
  current?: readonly EntityId[];
  /** The last that was made for an earlier order, which may turn out to be the same. */
  earlier?: readonly EntityId[];
}

export class View<T> implements EntityView<T, EntityId> {
  readonly size: number;
  readonly #index: ViewIndex<T>;
  readonly #ids: Ids;

  constructor(index: ViewIndex<T>, previous?: View<T>) {
    const ids = previous && previous.#ids;
    const isSameOrder = previous && previous.#index.order === index.order;
    this.size = index.size;
    this.#index = index;
    this.#ids = ids && isSameOrder ? ids : { earlier: ids?.current ?? ids?.earlier };
  }

  /** What a view, a sum or counts can follow in a collection or a view. `caller` is for the error. */
  static selectionOf<T>(source: unknown, caller: string): Selection<T> {
    if (source instanceof View) return source.#index as Selection<T>;
    if (source instanceof Entities) {
      const table = tableOf<T>(source);
      return { table, members: table.items, size: table.size, compares: [] };
    }
    throw new SluiceError(
      BAD_ARGUMENT,
      `${caller}: source`,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        'must select an entity collection or a view. For an array, use a plain selector.',
    );
  }

  get ids(): readonly EntityId[] {
    const cell = this.#ids;
    if (cell.current) return cell.current;
    const { earlier } = cell;
    const ids = this.toArray().map((item) => idOf(item, this.#index.table.idKey));
    const isSame =
      earlier?.length === ids.length && ids.every((id, at) => isSameId(id, earlier[at]));
    if (typeof ngDevMode === 'undefined' || ngDevMode) Object.freeze(ids);
    cell.earlier = undefined;
    return (cell.current = isSame ? earlier : ids);
  }

  at(index: number): T | undefined {
    const whole = Math.trunc(index) || 0;
    const at = whole < 0 ? whole + this.size : whole;
    return at >= 0 && at < this.size ? this.#index.list.slice(at, at + 1)[0] : undefined;
  }

  indexOf(id: EntityId): number {
    return this.#index.indexOf(id);
  }

  slice(start = 0, end = this.size): T[] {
    return this.#index.list.slice(clamp(start, this.size), clamp(end, this.size));
  }

  toArray(): T[] {
    return this.#index.toArray();
  }

  toJSON(): T[] {
    return this.toArray();
  }

  [Symbol.iterator](): IterableIterator<T> {
    return this.toArray().values();
  }
}

/** An index as `Array.prototype.slice` reads it. */
function clamp(index: number, size: number): number {
  const whole = Math.trunc(index) || 0;
  return whole < 0 ? Math.max(whole + size, 0) : Math.min(whole, size);
}
