import type { Job } from './change';

/** Beyond this many differences, sorting anew is quicker than finding each one's place. */
const MAX_PATCHES = 32;

/**
 * Some of the queue's changes as a list, oldest first. It is made when it is read, from the last one and
 * the changes that were touched since, so a long queue that is watched is copied but not sorted again.
 */
export class ChangeList<Item extends object> {
  #list: Item[] = [];
  /** Each change's item, and each item's place in the queue, as they were when it was listed. */
  readonly #items = new WeakMap<Job, Item | undefined>();
  readonly #orders = new WeakMap<Item, number>();
  /** None if the list is to be made anew. */
  #touched?: Set<Job>;

  /** `itemOf` gives nothing for a change that is not listed, and the same item while that is right. */
  constructor(
    private readonly jobs: ReadonlyMap<unknown, Job>,
    private readonly itemOf: (job: Job) => Item | undefined,
  ) {}

  /** With no `job`, all are touched. */
  touch(job?: Job): void {
    if (!job || (this.#touched?.add(job).size ?? 0) > MAX_PATCHES) this.#touched = undefined;
  }

  read(): readonly Item[] {
    const touched = this.#touched;
    const orderOf = (item: Item): number => this.#orders.get(item) as number;
    this.#touched = new Set();
    if (!touched) {
      this.#list = [...this.jobs.values()].flatMap((job) => this.#refresh(job) ?? []);
      return this.#list.sort((a, b) => orderOf(a) - orderOf(b));
    }
    for (const job of touched) {
      const last = this.#items.get(job);
      const item = this.#refresh(job);
      let at = last ? this.#list.indexOf(last) : -1;
      if (at < 0) at = this.#list.length;
      else this.#list = spliced(this.#list, at, 1, []);
      if (!item) continue;
      const list = this.#list;
      while (at > 0 && orderOf(list[at - 1]) > job.change.order) at--;
      while (at < list.length && orderOf(list[at]) < job.change.order) at++;
      this.#list = spliced(list, at, 0, [item]);
    }
    return this.#list;
  }

  #refresh(job: Job): Item | undefined {
    const item = this.jobs.get(job.change.token) === job ? this.itemOf(job) : undefined;
    this.#items.set(job, item);
    if (item) this.#orders.set(item, job.change.order);
    return item;
  }
}

/** As `toSpliced`. Changes mostly leave at the front and join at the end, where one copy does. */
function spliced<T>(list: T[], at: number, count: number, items: T[]): T[] {
  if (at === 0 && count) return list.slice(count);
  return (at < list.length ? list.slice(0, at) : list).concat(items, list.slice(at + count));
}
