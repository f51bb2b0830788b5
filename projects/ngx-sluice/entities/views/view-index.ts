import { type EntityId, idOf, isSameId } from '../entity-id';
import type { EntityTable } from '../entity-table';
import type { TwoEndedArray } from '../two-ended-array';
import { filterMembers } from './filter-members';
import { type Compare, type Difference, differences, type Selection, type Step } from './selection';
import { type Place, type Probe, SortedList } from './sorted-list';

export interface Query<T> {
  readonly where?: (item: T) => unknown;
  readonly compare?: Compare<T>;
}

/**
 * One version of a view's rows, both sorted and by position. It is immutable.
 *
 * The sorted rows are a B-tree, and the rows by position are a tree like the collection's. Two
 * versions of the second tree share what did not change, so a further view, a sum or counts find
 * the difference quickly.
 */
export class ViewIndex<T> implements Selection<T> {
  readonly table: EntityTable<T>;

  private constructor(
    private readonly source: Selection<T>,
    private readonly query: Query<T>,
    readonly compares: readonly Compare<T>[],
    readonly members: TwoEndedArray<T>,
    readonly list: SortedList<T>,
    /** The same object for as long as the ids are known to keep their order. */
    readonly order: object,
    readonly lastStep?: Step<T>,
  ) {
    this.table = source.table;
  }

  static build<T>(source: Selection<T>, { where, compare }: Query<T>): ViewIndex<T> {
    let size = 0;
    const members = where
      ? filterMembers(source.members, (item) => where(item) && ++size)
      : source.members;
    let items = members.values(where ? size : source.size);
    if (source instanceof ViewIndex && source.compares.length > 0) {
      const kept = new Set(items);
      items = (source as ViewIndex<T>).toArray().filter((item) => kept.has(item));
    }
    // The sort is stable, so ties stay in the source's order.
    if (compare) items.sort(compare);
    const compares = compare ? [compare, ...source.compares] : source.compares;
    return new ViewIndex(source, { where, compare }, compares, members, SortedList.from(items), {});
  }

  get size(): number {
    return this.list.size;
  }

  toArray(): T[] {
    return this.list.slice(0, this.size);
  }

  indexOf(id: EntityId): number {
    const position = this.table.order.index.positionOf(id);
    const item = position === undefined ? undefined : this.members.get(position);
    if (item === undefined) return -1;
    const place = this.list.find(item, this.#probe(item, position as number));
    return place ? this.list.indexAt(place) : this.toArray().indexOf(item);
  }

  /** The next version, kept up from the source's changes. Gives nothing if it must be built afresh. */
  follow(source: Selection<T>, { where, compare }: Query<T>): ViewIndex<T> | undefined {
    const { compares, query } = this;
    const isSameQuery =
      where === query.where &&
      compare === query.compare &&
      source.table.idKey === this.table.idKey &&
      source.compares.length === this.source.compares.length &&
      source.compares.every((each, at) => each === this.source.compares[at]);
    const changes = isSameQuery ? this.#ownChanges(source) : undefined;
    if (!changes) return undefined;
    if (changes.length === 0)
      return new ViewIndex(source, query, compares, this.members, this.list, this.order);

    const members = this.members.fork();
    const arrivals: Difference<T>[] = [];
    let { list, order } = this;
    // While rows leave or are edited, all in the list are at their old positions. Then all are at their new.
    for (const change of changes) {
      const { position, before, after } = change;
      members.set(position, after);
      if (before !== undefined) {
        const place = list.find(before, this.#probe(before, position));
        // A careless `compare` can leave the list so that a search misses.
        if (!place) return undefined;
        const stays = this.#isEdit(change) && this.#fits(list, place, after as T, position);
        list = list.replace(place, stays ? [after as T] : []);
        if (stays) continue;
      }
      order = {};
      if (after !== undefined) arrivals.push(change);
    }
    for (const { after, position } of arrivals) {
      list = list.insert(after as T, this.#probe(after as T, position, source.table));
    }
    const step = { from: this.members, changes };
    return new ViewIndex(source, query, compares, members, list, order, step);
  }

  /** The source's changes, as far as they concern the rows that are or will be in this view. */
  #ownChanges(source: Selection<T>): Difference<T>[] | undefined {
    const { where } = this.query;
    const changes = differences(this.source, source);
    if (!changes) return undefined;
    const own: Difference<T>[] = [];
    for (const { position, after: item } of changes) {
      const before = this.members.get(position);
      const after = item !== undefined && (!where || where(item)) ? item : undefined;
      if (before !== after) own.push({ position, before, after });
    }
    return own;
  }

  #isEdit({ before, after }: Difference<T>): boolean {
    return after !== undefined && isSameId(this.#idOf(before as T), this.#idOf(after));
  }

  #fits(list: SortedList<T>, place: Place<T>, item: T, position: number): boolean {
    const probe = this.#probe(item, position);
    const [previous, next] = [list.neighbourOf(place, -1), list.neighbourOf(place, 1)];
    return (
      (previous === undefined || probe(previous) > 0) && (next === undefined || probe(next) < 0)
    );
  }

  #probe(item: T, position: number, table = this.table): Probe<T> {
    const { compares } = this;
    return (other) => {
      if (other === item) return 0;
      for (const compare of compares) {
        const order = compare(item, other);
        if (order < 0 || order > 0) return order;
      }
      return position - (table.order.index.positionOf(this.#idOf(other)) as number);
    };
  }

  #idOf(item: T): EntityId {
    return idOf(item, this.table.idKey);
  }
}
