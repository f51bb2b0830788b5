import type { EntityId } from 'ngx-sluice/entities';
import type { PendingChanges } from '../table/overlay';
import type { Row } from '../table/row';
import type { Job } from './change';
import { Lane } from './lane';

/** Every change that has not succeeded, in the lane of each record that it edits. */
export class Lanes implements PendingChanges {
  /** By token. */
  readonly jobs = new Map<string, Job>();
  /** The latest failure, until the next change. */
  failure: Job | undefined;
  pendingCount = 0;
  readonly #lanes = new Map<EntityId, Lane>();
  /** The records whose lanes have changed since `takeTouched`. */
  #touched = new Set<EntityId>();

  constructor(private readonly idKey: string) {}

  get(id: EntityId): Lane | undefined {
    return this.#lanes.get(id);
  }

  has(id: EntityId): boolean {
    const lane = this.get(id);
    return !!lane && lane.size + lane.failed.size > 0;
  }

  pendingIds(): Iterable<EntityId> {
    return this.#lanes.keys();
  }

  rowOver(id: EntityId, confirmed: Row | undefined): Row | undefined {
    const lane = this.get(id);
    return lane ? lane.rowOver(confirmed, this.idKey) : confirmed;
  }

  /** The lanes of the records that a change edits. */
  of({ change }: Job): Lane[] {
    return [...change.edits.keys()].map((id) => {
      if (!this.#lanes.has(id)) this.#lanes.set(id, new Lane(id));
      return this.get(id) as Lane;
    });
  }

  add(job: Job): void {
    const hasFailed = job.change.state === 'failed';
    this.jobs.set(job.change.token, job);
    this.failure = hasFailed ? job : undefined;
    if (!hasFailed) this.pendingCount++;
    for (const lane of this.touch(job)) {
      lane.add(job);
      lane.failure = this.failure;
      if (job.request) lane.active = job;
    }
  }

  remove(job: Job): void {
    if (!this.jobs.delete(job.change.token)) return;
    if (this.failure === job) this.failure = undefined;
    if (job.change.state !== 'failed') this.pendingCount--;
    for (const lane of this.touch(job)) {
      lane.remove(job);
      if (lane.failure === job) lane.failure = undefined;
      if (lane.active === job) lane.active = undefined;
    }
  }

  /** Has the next step publish the change's records. Gives their lanes. */
  touch(job: Job): Lane[] {
    for (const id of job.change.edits.keys()) this.#touched.add(id);
    return this.of(job);
  }

  /** A record with no changes left is forgotten here. */
  takeTouched(): Set<EntityId> {
    const touched = this.#touched;
    this.#touched = new Set();
    for (const id of touched) if (!this.has(id)) this.#lanes.delete(id);
    return touched;
  }
}
