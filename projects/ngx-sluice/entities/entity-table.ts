import { EntityId, idOf, isSameId } from './entity-id';
import { formerIdOf, setFormerId } from './former-id';
import { IdIndex } from './id-index';
import { TwoEndedArray } from './two-ended-array';

/**
 * The storage behind one version of a collection: items by position, and positions by id. A new
 * item takes the next position at either end and a removed one leaves a gap, so no write moves
 * another item. Only a fresh fork may be written.
 *
 * The items sit in a tree of 32-slot nodes, beside a hash index from id to position. Versions share
 * the nodes that did not change.
 */
export class EntityTable<T> {
  /** Whether `order` is this table's own, rather than shared with the table it was forked from. */
  #isReordered = false;
  /** How often a position has got another item, or lost its own, since the fork. */
  #writes = 0;

  private constructor(
    readonly idKey: string,
    readonly items: TwoEndedArray<T>,
    /** Two tables that share it have the same ids at the same positions. */
    public order: Order,
  ) {}

  /** Of items with one id, the first gives the place and the last the value. */
  static from<T>(source: Iterable<T>, idKey: string): EntityTable<T> {
    let items = [...source];
    const ids = items.map((item) => idOf(item, idKey));
    const index = IdIndex.from(ids);
    const hasRepeats = index.size < items.length;
    if (hasRepeats) items = [...new Map(items.map((item, i) => [ids[i], item])).values()];
    return new EntityTable(idKey, TwoEndedArray.from(items), {
      index,
      firstPosition: 0,
      nextPosition: index.size,
      hasFormerIds: false,
      ids: hasRepeats ? undefined : protect(ids),
    });
  }

  get size(): number {
    return this.order.index.size;
  }

  get ids(): readonly EntityId[] {
    return (this.order.ids ??= protect(this.toArray().map((item) => idOf(item, this.idKey))));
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
    const ids: EntityId[] = [];
    const isComplete = this.items.compareWith(other.items, (own, theirs) => {
      if (own !== undefined) ids.push(idOf(own, this.idKey));
      if (theirs !== undefined) ids.push(idOf(theirs, this.idKey));
      return ids.length <= limit;
    });
    return isComplete ? ids : undefined;
  }

  /** Whether this fork's writes have left it as `origin` is. Several may cancel each other out. */
  isStillAs(origin: EntityTable<T>): boolean {
    if (this.#writes < 2) return this.#writes === 0;
    return this.size === origin.size && !!this.changedIds(origin, 0);
  }

  /** For a table that was loaded to replace `earlier`. */
  inheritFormerIds(earlier: EntityTable<T>): void {
    if (!(this.order.hasFormerIds = earlier.order.hasFormerIds)) return;
    for (const item of this.toArray())
      setFormerId(item, formerIdOf(earlier.get(idOf(item, this.idKey))));
  }

  fork(): EntityTable<T> {
    return new EntityTable(this.idKey, this.items.fork(), this.order);
  }

  put(item: T, end: 'front' | 'back' = 'back'): void {
    const id = idOf(item, this.idKey);
    let position = this.order.index.positionOf(id);
    if (position === undefined) {
      const order = this.#reorder();
      position = end === 'back' ? order.nextPosition++ : --order.firstPosition;
      order.index.add(id, position);
    } else if (this.items.get(position) === item) {
      return;
    }
    this.#write(position, item);
  }

  /** As `put`, but a new item takes its position in `relative`, if it has one and that is free. */
  putLike(relative: EntityTable<T>, item: T): void {
    const id = idOf(item, this.idKey);
    const position = relative.order.index.positionOf(id);
    const isFree = position !== undefined && this.items.get(position) === undefined;
    if (!isFree || this.get(id) !== undefined) return this.put(item);
    const order = this.#reorder();
    order.index.add(id, position);
    order.firstPosition = Math.min(order.firstPosition, position);
    order.nextPosition = Math.max(order.nextPosition, position + 1);
    order.hasFormerIds ||= relative.order.hasFormerIds;
    setFormerId(item, formerIdOf(relative.get(id)));
    this.#write(position, item);
  }

  /** Hands the place of `id`, which must be present, to the id of `item`, and puts the item there. */
  replace(id: EntityId, item: T): void {
    const newId = idOf(item, this.idKey);
    const position = this.order.index.positionOf(id) as number;
    this.#write(position, item);
    if (isSameId(id, newId)) return;
    this.delete(newId);
    const order = this.#reorder();
    order.index.delete(id);
    order.index.add(newId, position);
    order.hasFormerIds = true;
    setFormerId(item, id);
  }

  delete(id: EntityId): void {
    const position = this.order.index.positionOf(id);
    if (position === undefined) return;
    this.#reorder().index.delete(id);
    this.items.set(position, undefined);
    this.#writes++;
  }

  #write(position: number, item: T): void {
    if (this.order.hasFormerIds) setFormerId(item, formerIdOf(this.items.get(position)));
    this.items.set(position, item);
    this.#writes++;
  }

  #reorder(): Order {
    if (!this.#isReordered) {
      this.order = { ...this.order, index: this.order.index.fork(), ids: undefined };
      this.#isReordered = true;
    }
    return this.order;
  }
}

/** Shared by the versions that have the same ids in the same places, so `ids` is one array. */
interface Order {
  readonly index: IdIndex;
  firstPosition: number;
  nextPosition: number;
  /** Whether an item was ever given another id. Until then, no write has one to pass on. */
  hasFormerIds: boolean;
  ids: readonly EntityId[] | undefined;
}

/** Many versions hand out the same `ids`, so sorting it in place must fail in development. */
function protect(ids: EntityId[]): readonly EntityId[] {
  return typeof ngDevMode === 'undefined' || ngDevMode ? Object.freeze(ids) : ids;
}
