import { EntityId, idOf, isSameId } from './entity-id';
import { IdIndex } from './id-index';
import { SparseArray } from './sparse-array';

/**
 * The storage behind one version of a collection: items by position, and positions by id. A new
 * item takes the next position and a removed one leaves a gap, so no write moves another item.
 * Only a fresh fork may be written.
 */
export class EntityTable<T> {
  /** Whether `order` is this table's own, rather than shared with the table it was forked from. */
  private isReordered = false;

  private constructor(
    readonly idKey: string,
    private readonly items: SparseArray<T>,
    private order: Order,
  ) {}

  /** Of items with one id, the first gives the place and the last the value. */
  static from<T>(source: Iterable<T>, idKey: string): EntityTable<T> {
    let items = [...source];
    const ids = items.map((item) => idOf(item, idKey));
    const index = IdIndex.from(ids);
    const hasRepeats = index.size < items.length;
    if (hasRepeats) items = [...new Map(items.map((item, i) => [ids[i], item])).values()];
    const order = { index, nextPosition: index.size, ids: hasRepeats ? undefined : protect(ids) };
    return new EntityTable(idKey, SparseArray.from(items), order);
  }

  get size(): number {
    return this.order.index.size;
  }

  get ids(): readonly EntityId[] {
    return (this.order.ids ??= protect(this.toArray().map((item) => idOf(item, this.idKey))));
  }

  /** The plain objects and arrays that hold the items. Versions share those that did not change. */
  get tree(): object {
    return this.items.root;
  }

  /** If true, the two have the same ids in the same order. If false, they may. */
  sharesOrderWith(other: EntityTable<T>): boolean {
    return this.order === other.order;
  }

  get(id: EntityId): T | undefined {
    const position = this.order.index.positionOf(id);
    return position === undefined ? undefined : this.items.get(position);
  }

  toArray(): T[] {
    return this.items.values(this.size);
  }

  /** Every id whose item differs in `other`, and perhaps more; `undefined` if there are many. */
  changedIds(other: EntityTable<T>, limit: number): EntityId[] | undefined {
    if (other.idKey !== this.idKey) return undefined;
    return this.items.differences(other.items, limit)?.map((item) => idOf(item, this.idKey));
  }

  fork(): EntityTable<T> {
    return new EntityTable(this.idKey, this.items.fork(), this.order);
  }

  put(item: T): void {
    const id = idOf(item, this.idKey);
    let position = this.order.index.positionOf(id);
    if (position === undefined) {
      const order = this.reorder();
      position = order.nextPosition++;
      order.index.add(id, position);
    }
    this.items.set(position, item);
  }

  /** Hands the place of `id`, which must be present, to the id of `item`, and puts the item there. */
  replace(id: EntityId, item: T): void {
    const newId = idOf(item, this.idKey);
    const position = this.order.index.positionOf(id) as number;
    if (!isSameId(id, newId)) {
      this.delete(newId);
      const { index } = this.reorder();
      index.delete(id);
      index.add(newId, position);
    }
    this.items.set(position, item);
  }

  delete(id: EntityId): void {
    const position = this.order.index.positionOf(id);
    if (position === undefined) return;
    this.reorder().index.delete(id);
    this.items.set(position, undefined);
  }

  private reorder(): Order {
    if (!this.isReordered) {
      const { index, nextPosition } = this.order;
      this.order = { index: index.fork(), nextPosition, ids: undefined };
      this.isReordered = true;
    }
    return this.order;
  }
}

/** Shared by the versions that have the same ids in the same places, so `ids` is one array. */
interface Order {
  readonly index: IdIndex;
  nextPosition: number;
  ids: readonly EntityId[] | undefined;
}

/** Many versions hand out the same `ids`, so sorting it in place must fail in development. */
function protect(ids: EntityId[]): readonly EntityId[] {
  return typeof ngDevMode === 'undefined' || ngDevMode ? Object.freeze(ids) : ids;
}
