import type { EntityId } from 'ngx-sluice/entities';
import { type Edit, type Row, withFields } from '../table/row';
import type { Job } from './change';

/** One record's changes. Adding the last and removing the first cost the same however many it has. */
export class Lane {
  readonly failed = new Set<Job>();
  /** The last to have been sent. While its request is open, no other goes out. */
  active: Job | undefined;
  /** The latest failure, until the next change. */
  failure: Job | undefined;

  #waiting: Job[] = [];
  /** Where `#waiting` starts. Shifting a long array would copy it. */
  #start = 0;
  /** The last waiting create or removal, and for each field the last update of it after that. */
  #anchor: Job | undefined;
  readonly #setters = new Map<string, Job>();
  #isSummaryStale = false;

  constructor(readonly id: EntityId) {}

  get size(): number {
    return this.#waiting.length - this.#start;
  }

  get isEmpty(): boolean {
    return this.size + this.failed.size === 0;
  }

  get first(): Job | undefined {
    return this.#waiting[this.#start];
  }

  /** The changes that have not failed, in order. */
  get waiting(): Job[] {
    return this.#waiting.slice(this.#start);
  }

  add(job: Job): void {
    this.failure = job.change.state === 'failed' ? job : undefined;
    if (this.failure) return void this.failed.add(job);
    if (job.request) this.active = job;
    let index = this.#waiting.length;
    while (index > this.#start && goesBefore(job, this.#waiting[index - 1])) index--;
    this.#waiting.splice(index, 0, job);
    if (index === this.#waiting.length - 1) this.#summarise(job);
    else this.#isSummaryStale = true;
  }

  remove(job: Job): void {
    if (this.failure === job) this.failure = undefined;
    if (this.active === job) this.active = undefined;
    if (this.failed.delete(job)) return;
    if (job !== this.first) {
      this.#waiting.splice(this.#waiting.lastIndexOf(job), 1);
      this.#isSummaryStale = true;
      return;
    }
    if (++this.#start * 2 >= this.#waiting.length) [this.#waiting, this.#start] = [this.waiting, 0];
    if (this.#anchor === job) this.#anchor = undefined;
    for (const [field, setter] of this.#setters) if (setter === job) this.#setters.delete(field);
  }

  /** The record with its waiting edits, or nothing if it is not to be shown. */
  rowOver(confirmed: Row | undefined, idKey: string): Row | undefined {
    if (this.#isSummaryStale) {
      this.#isSummaryStale = false;
      this.#anchor = undefined;
      this.#setters.clear();
      for (const job of this.waiting) this.#summarise(job);
    }
    const anchor = this.#anchor;
    let row = anchor ? this.#editOf(anchor).fields : confirmed;
    // A load can bring a row whose create has not been answered.
    if (row && confirmed && anchor && anchor === this.first) row = withFields(confirmed, row);
    if (!row || (this.#setters.size === 0 && row[idKey] === this.id)) return row;
    const fields = [...this.#setters].map(([field, job]) => [
      field,
      this.#editOf(job).fields?.[field],
    ]);
    return withFields(row, Object.fromEntries([...fields, [idKey, this.id]]));
  }

  #summarise(job: Job): void {
    const { kind, fields } = this.#editOf(job);
    if (job.change.state === 'held') return;
    if (kind === 'update') {
      for (const field of Object.keys(fields as Row)) this.#setters.set(field, job);
    } else {
      this.#anchor = job;
      this.#setters.clear();
    }
  }

  #editOf({ change }: Job): Edit {
    return change.edits.get(this.id) as Edit;
  }
}

/** A retried create has a later place than the changes that were made after it, and they need it first. */
function goesBefore({ change }: Job, { change: other }: Job): boolean {
  if (change.kind === 'create' && change.born < other.born) return true;
  return change.order < other.order && !(other.kind === 'create' && other.born < change.born);
}
