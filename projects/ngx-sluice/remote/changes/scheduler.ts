import { Subscription } from 'rxjs';
import type { Job } from './change';
import { Heap } from './heap';
import type { Lanes } from './lanes';

/** Decides when changes go out: oldest first, a limited number at once, and one at a time per record. */
export class Scheduler {
  /** Holds each lane's first change, and outdated offers, which are passed over. */
  readonly #offers = new Heap<{ readonly order: number; readonly job: Job }>();
  #isAdvancing = false;

  /** If a change cannot be sent, those behind it wait too. `request` closes when the change is to stop. */
  constructor(
    private readonly lanes: Lanes,
    private freeSlots: number,
    private readonly canSend: (job: Job) => boolean,
    private readonly send: (job: Job, request: Subscription) => void,
  ) {}

  offer(job: Job | undefined): void {
    if (!job || job.offeredAt === job.change.order || !this.#isNext(job)) return;
    this.#offers.add({ order: (job.offeredAt = job.change.order), job });
  }

  /** Frees the slot of a change, if it has one. Returns its request, whose closing runs users' code. */
  release(job: Job): Subscription | undefined {
    const { request } = job;
    if (request) this.freeSlots++;
    job.request = undefined;
    return request;
  }

  /** A call from inside `send` leaves the work to the running loop. */
  advance(): void {
    if (this.#isAdvancing) return;
    this.#isAdvancing = true;
    try {
      for (let offer; this.freeSlots > 0 && (offer = this.#offers.first);) {
        const { job, order } = offer;
        const isValid = job.change.order === order && this.#isNext(job);
        if (isValid && !this.canSend(job)) return;
        this.#offers.removeFirst();
        if (job.offeredAt === order) job.offeredAt = undefined;
        if (!isValid) continue;
        this.freeSlots--;
        for (const lane of this.lanes.of(job)) lane.active = job;
        this.send(job, (job.request = new Subscription()));
      }
    } finally {
      this.#isAdvancing = false;
    }
  }

  #isNext(job: Job): boolean {
    return (
      job.change.state === 'pending' &&
      this.lanes.jobs.get(job.change.token) === job &&
      this.lanes.of(job).every(({ first, active }) => first === job && !active?.request)
    );
  }
}
