import { SluiceError } from 'ngx-sluice';
import {
  ɵentitiesAccess as entitiesAccess,
  ɵisId as isId,
  ɵisIterable as isIterable,
} from 'ngx-sluice/internal';
import { DefaultId, EntityId, idOf, IdsIn, isSameId } from './entity-id';
import { EntityTable } from './entity-table';
import { BAD_ARGUMENT, BAD_OPTION } from './error-codes';
import { merge } from './merge';
import { Node } from './sparse-node';

// The class assigns these two, so that this entry point reaches what users cannot.
let wrap: <T>(table: EntityTable<T>) => Entities<T, EntityId>;
export let tableOf: <T>(collection: Entities<T, EntityId>) => EntityTable<T>;

/**
 * An immutable collection of items by id, in insertion order. Make one with `entities()`.
 *
 * Each write returns a new collection that shares most of its memory with this one, or this very
 * collection if nothing changed. `Id` needs naming only where `idKey` is not `'id'`.
 *
 * Items and their properties are compared by identity. A method that takes many items accepts any
 * iterable, and costs less than one write for each. Of two items with one id, the first decides the
 * place and the second the value. `toEqual` in Jest, Vitest and Jasmine compares two collections by
 * their `idKey`, items and order, however each was built.
 *
 * The costs are these:
 *
 * - `get`, `has` and a write of one item take logarithmic time, base 32, on any version.
 * - `entities(items)`, `setAll`, `move`, `toArray()` and iteration take linear time.
 * - `ids` takes linear time at the first read after the ids changed, and constant time after that.
 * - No write triggers a rebuild, and nothing is kept for a removed id. So endless adding and
 *   removing does not grow a collection.
 *
 * @example
 * interface OrdersState {
 *   orders: Entities<Order>;
 * }
 * store.patchState(({ orders }) => ({ orders: orders.update(7, { status: 'paid' }) }));
 */
export class Entities<T, Id extends EntityId = DefaultId<T>> implements Iterable<T> {
  /** The property of each item that holds its id. */
  readonly idKey: string;
  /** The number of items. */
  readonly size: number;
  readonly #table: EntityTable<T>;

  static {
    wrap = (table) => new Entities(table);
    tableOf = (collection) => collection.#table;
    entitiesAccess.changedIds = (before: Entities<unknown>, after: Entities<unknown>, limit) =>
      after.#table.changedIds(before.#table, limit);
    if (typeof ngDevMode === 'undefined' || ngDevMode) {
      // How `freeze: 'strict'` reaches the items, and only those that it has not yet seen.
      showContents(this.prototype, (collection) => {
        const { front, back } = collection.#table.items;
        return [front?.root, back.root];
      });
      showContents(Node.prototype, (node) => node.slots);
    }
  }

  private constructor(table: EntityTable<T>) {
    this.idKey = table.idKey;
    this.size = table.size;
    this.#table = table;
    Object.defineProperty(this, 'items', contents);
  }

  /** The ids in order. It stays the same array until an item is added, removed or re-keyed. */
  get ids(): readonly Id[] {
    return this.#table.ids as readonly Id[];
  }

  /** Whether an item has this id. */
  has(id: Id): boolean {
    return this.#table.get(id) !== undefined;
  }

  /** The item with this id, if any. */
  get(id: Id): T | undefined {
    return this.#table.get(id);
  }

  /** The items in order, in a new array that is yours to sort. */
  toArray(): T[] {
    return this.#table.toArray();
  }

  /** Makes `JSON.stringify` write the array of items. */
  toJSON(): T[] {
    return this.toArray();
  }

  [Symbol.iterator](): IterableIterator<T> {
    return this.toArray().values();
  }

  /**
   * Replaces all the items, and their order. If the same ids come in the same order, `ids` stays
   * the same array.
   */
  setAll(items: Iterable<T>): Entities<T, Id> {
    const table = load(items, this.idKey);
    table.inheritFormerIds(this.#table);
    if (table.size !== this.size) return new Entities(table);
    const ids = this.#table.ids;
    if (!table.ids.every((id, i) => isSameId(id, ids[i]))) return new Entities(table);
    // A reload of the same rows keeps `ids`, so the list around them is not rendered again.
    return this.upsert(table.toArray());
  }

  /**
   * Puts each item in place of the one with its id, whole, or else at the end. Use it to drop a
   * property from an item, which `update` cannot do.
   */
  upsert(items: T | Iterable<T>): Entities<T, Id> {
    const table = this.#table.fork();
    for (const item of batchOf(items, this.idKey)) table.put(item);
    return this.#commit(table);
  }

  /**
   * As `upsert`, but an item that `version` has goes back to the place that it has there, if that is
   * free. `version` is an earlier or a later form of this collection, with no `setAll` or `move` between.
   */
  restore(items: T | Iterable<T>, version: Entities<T, Id>): Entities<T, Id> {
    const table = this.#table.fork();
    for (const item of batchOf(items, this.idKey)) table.putLike(version.#table, item);
    return this.#commit(table);
  }

  /** As `upsert`, but the new items go to the front, in the order given. */
  prepend(items: T | Iterable<T>): Entities<T, Id> {
    const table = this.#table.fork();
    const given = [...batchOf(items, this.idKey)];
    const distinct = given.length > 1 ? load(given, this.idKey).toArray() : given;
    for (const item of distinct.reverse()) table.put(item, 'front');
    return this.#commit(table);
  }

  /** As `upsert`, but an item that is there already keeps the properties which the new one lacks. */
  merge(item: Partial<T>): Entities<T, Id>;
  /** The same, for many. */
  merge(items: Iterable<Partial<T>> | Partial<T>): Entities<T, Id>;
  merge(items: Partial<T> | Iterable<Partial<T>>): Entities<T, Id> {
    const table = this.#table.fork();
    for (const part of batchOf(items, this.idKey)) {
      const item = table.get(idOf(part, this.idKey));
      table.put(item === undefined ? (part as T) : merge(item, part));
    }
    return this.#commit(table);
  }

  /** Moves the item with this id, if there is one, to `index`, or to the end that it lies beyond. */
  move(id: Id, index: number): Entities<T, Id> {
    if (!Number.isInteger(index) && Math.abs(index) !== Infinity) {
      throw new SluiceError(
        BAD_ARGUMENT,
        'entities: move',
        (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
          `needs a whole number for the index, and got ${String(index)}.`,
      );
    }
    const item = this.get(id);
    if (item === undefined) return this;
    const items = this.toArray();
    items.splice(items.indexOf(item), 1);
    items.splice(Math.max(index, 0), 0, item);
    return this.setAll(items);
  }

  /**
   * Merges properties into the item with this id, if there is one. If they change its id, the item
   * keeps its place, and replaces any item that had the new id.
   *
   * That suits a draft which the confirmed state holds. A row that only an effect's `optimistic`
   * function added is not there when `reduce` runs, so `update` would find nothing and the row
   * would be lost. There, `upsert` the server's answer, or use a remote collection.
   *
   * An item that is a class instance keeps its class and its public fields, but not `#private`
   * ones.
   *
   * @example
   * entities([{ id: 'draft-1' }, { id: 'order-8' }]).update('draft-1', { id: 'order-9' }).ids;
   * // ['order-9', 'order-8']
   */
  update(id: Id, part: Partial<T>): Entities<T, Id>;
  /** The same, with properties computed from the item. */
  update(id: Id, compute: (item: T) => Partial<T>): Entities<T, Id>;
  // Two signatures, because with a union `entities([])` would not fit a typed collection.
  update(id: Id, change: Partial<T> | ((item: T) => Partial<T>)): Entities<T, Id> {
    const item = this.#table.get(id);
    if (item === undefined) return this;
    const updated = merge(item, typeof change === 'function' ? change(item) : change);
    if (updated === item) return this;
    const table = this.#table.fork();
    table.replace(id, updated);
    return new Entities(table);
  }

  /** Removes the items with these ids. An unknown id is ignored. */
  remove(ids: Id | Iterable<Id>): Entities<T, Id> {
    const table = this.#table.fork();
    for (const id of isIterable(ids) ? ids : [ids]) table.delete(id as Id);
    return this.#commit(table);
  }

  #commit(table: EntityTable<T>): Entities<T, Id> {
    return table.isStillAs(this.#table) ? this : new Entities(table);
  }
}

/**
 * Makes a collection of items that carry their id in `id`. An item without one throws. Of items
 * with the same id, the first gives the place and the last the value.
 *
 * @example
 * const orders = entities<Order>().upsert({ id: 7, status: 'open' });
 */
export function entities<T extends { readonly id: EntityId }>(
  items?: Iterable<T>,
  options?: { readonly idKey?: 'id' },
): Entities<T>;
/**
 * Makes a collection of items that carry their id in the property named by `idKey`. To write its
 * type, name the id's type as the second argument, as in `Entities<Book, string>`.
 *
 * @example
 * const books = entities([{ isbn: '0-00-000000-0', title: 'Weirs' }], { idKey: 'isbn' });
 */
export function entities<T, K extends keyof T & string = keyof T & string>(
  items: Iterable<T> | undefined,
  options: { readonly idKey: K },
): Entities<T, IdsIn<T[K]>>;
export function entities<T>(
  items: Iterable<T> = [],
  { idKey = 'id' }: { readonly idKey?: string } = {},
): Entities<T, EntityId> {
  if (typeof idKey === 'string') return wrap(load(items, idKey));
  throw new SluiceError(
    BAD_OPTION,
    'entities: idKey',
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      `must be the name of a property, but is of type ${typeof idKey}.`,
  );
}

function showContents<T extends object>(prototype: T, contentsOf: (holder: T) => object): void {
  Object.defineProperty(prototype, Symbol.for('ngx-sluice.contents'), {
    get(this: T): object {
      return contentsOf(this);
    },
  });
}

/**
 * Deep equality in a test framework sees own enumerable properties and no private fields. This one
 * shows it the contents and nothing of their history, at no cost until it is read.
 */
const contents: PropertyDescriptor = {
  enumerable: true,
  get(this: Entities<unknown>): unknown[] {
    return this.toArray();
  },
};

function load<T>(items: Iterable<T>, idKey: string): EntityTable<T> {
  if (isIterable(items)) return EntityTable.from(items, idKey);
  throw new SluiceError(
    BAD_ARGUMENT,
    'entities: items',
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      'must be an array or another iterable. If a response wraps its list, pass the list.',
  );
}

/** An item may itself be iterable, so one that has an id counts as one. */
function batchOf<T>(items: T | Iterable<T>, idKey: string): Iterable<T> {
  const isBatch =
    Array.isArray(items) || (isIterable(items) && !isId((items as T)[idKey as keyof T]));
  return isBatch ? (items as Iterable<T>) : [items as T];
}
