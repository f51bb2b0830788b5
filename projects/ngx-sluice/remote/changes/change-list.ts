import type { Job } from './change';

/** Beyond this many differences, sorting anew is quicker than finding each one's place. */
const MAX_PATCHES = 32;

/**
 * Some of the queue's changes as a list, oldest first. It is made when it is read, from the last one and
 * the changes that were touched since, so a long queue that is watched is copied but not sorted again.
 */
export interface ChangeList<Item> {
  /** With no `job`, all are touched. */
  touch(job?: Job): void;
  read(): readonly Item[];
}

/** `itemOf` gives nothing for a change that is not listed, and the same item while that is right. */
export function createChangeList<Item extends object>(
  jobs: ReadonlyMap<unknown, Job>,
  itemOf: (job: Job) => Item | undefined,
): ChangeList<Item> {
  /** Each change's item, and each item's place in the queue, as they were when it was listed. */
  const items = new WeakMap<Job, Item | undefined>();
  const orders = new WeakMap<Item, number>();
  const orderOf = (item: Item): number => orders.get(item) as number;
  let list: Item[] = [];
  /** None if the list is to be made anew. */
  let touched: Set<Job> | undefined;

  function refresh(job: Job): Item | undefined {
    const item = jobs.get(job.change.token) === job ? itemOf(job) : undefined;
    items.set(job, item);
    if (item) orders.set(item, job.change.order);
    return item;
  }

  function patch(job: Job): void {
    const last = items.get(job);
    const item = refresh(job);
    let at = last ? list.indexOf(last) : -1;
    // Changes mostly leave at the front and join at the end, where one copy does.
    if (at < 0) at = list.length;
    else list = at > 0 ? list.slice(0, at).concat(list.slice(at + 1)) : list.slice(1);
    if (!item) return;
    while (at > 0 && orderOf(list[at - 1]) > job.change.order) at--;
    while (at < list.length && orderOf(list[at]) < job.change.order) at++;
    list = (at < list.length ? list.slice(0, at) : list).concat(item, list.slice(at));
  }

  return {
    touch(job) {
      if (!job || (touched?.add(job).size ?? 0) > MAX_PATCHES) touched = undefined;
    },
    read() {
      if (touched) touched.forEach(patch);
      else
        list = [...jobs.values()]
          .flatMap((job) => refresh(job) ?? [])
          .sort((a, b) => orderOf(a) - orderOf(b));
      touched = new Set();
      return list;
    },
  };
}
