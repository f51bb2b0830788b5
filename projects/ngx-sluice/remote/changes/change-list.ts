import type { Change } from './change';

/** Beyond this many differences, sorting anew is quicker than finding each one's place. */
const MAX_PATCHES = 32;

/**
 * Some of the queue's changes as a list, oldest first. It is made when it is read, from the last one and
 * the changes that were touched since, so a long queue that is watched is copied but not sorted again.
 */
export class ChangeList<Item extends object> {
  #list: Item[] = [];
  /** Each item's change and place in the queue, as they were when it was listed. */
  #items = new WeakMap<Change, Item>();
  readonly #orders = new WeakMap<Item, number>();
  /** None if the list is to be made anew. */
  #touched?: Set<Change>;

  /** `itemOf` gives nothing for a change that is not listed, and the same item while that is right. */
  constructor(
    private readonly changes: ReadonlySet<Change>,
    private readonly itemOf: (change: Change) => Item | undefined,
  ) {}

  touch(change: Change): void {
    if (this.#touched && this.#touched.add(change).size > MAX_PATCHES) this.touchAll();
  }

  touchAll(): void {
    this.#touched = undefined;
  }

  /** It is the same array for as long as it has the same items. */
  read(): readonly Item[] {
    const touched = this.#touched;
    this.#touched = new Set();
    if (!touched) return this.#rebuild();
    for (const change of touched) this.#patch(change);
    return this.#list;
  }

  #rebuild(): Item[] {
    this.#items = new WeakMap();
    const list = this.#list;
    const items = [...this.changes].flatMap((change) => this.#refresh(change) ?? []);
    items.sort((a, b) => this.#orderOf(a) - this.#orderOf(b));
    const isSame = items.length === list.length && items.every((item, at) => item === list[at]);
    return isSame ? list : (this.#list = items);
  }

  #patch(change: Change): void {
    const last = this.#items.get(change);
    const item = this.#refresh(change);
    const list = this.#list;
    const from = last ? list.indexOf(last) : list.length;
    if (!item) return void (last && (this.#list = replaced(list, from, 1)));
    const rest = last ? replaced(list, from, 1) : list;
    let to = from;
    while (to > 0 && this.#orderOf(rest[to - 1]) > change.order) to--;
    while (to < rest.length && this.#orderOf(rest[to]) < change.order) to++;
    if (item !== last || to !== from) this.#list = replaced(rest, to, 0, item);
  }

  #refresh(change: Change): Item | undefined {
    const item = this.changes.has(change) ? this.itemOf(change) : undefined;
    if (!item) return void this.#items.delete(change);
    this.#items.set(change, item);
    this.#orders.set(item, change.order);
    return item;
  }

  #orderOf(item: Item): number {
    return this.#orders.get(item) as number;
  }
}

/** As `toSpliced`. Changes mostly leave at the front and join at the end, where one copy does. */
function replaced<T>(list: T[], at: number, count: number, ...items: T[]): T[] {
  if (at === list.length) return list.concat(items);
  if (at === 0 && items.length === 0) return list.slice(count);
  return list.slice(0, at).concat(items, list.slice(at + count));
}
