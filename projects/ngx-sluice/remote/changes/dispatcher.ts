import { Subscription } from 'rxjs';
import type { Change } from './change';
import type { ChangeQueue } from './change-queue';
import { Heap } from './heap';

interface Sender {
  /** If not, the changes behind it wait too. */
  canSend(change: Change): boolean;
  /** `slot` closes when the change is to stop. */
  send(change: Change, slot: Subscription): void;
}

/** Decides when changes go out: oldest first, a limited number at once, and one at a time per record. */
export class Dispatcher {
  /** Holds each record's first change, and outdated offers, which are passed over. */
  readonly #offers = new Heap<{ readonly order: number; readonly change: Change }>();
  readonly #slots = new Map<Change, Subscription>();
  #isAdvancing = false;

  constructor(
    private readonly queue: ChangeQueue,
    private readonly concurrency: number,
    private readonly sender: Sender,
  ) {}

  offer(change: Change | undefined): void {
    if (!change || change.offeredAt === change.order || !this.#isNext(change)) return;
    change.offeredAt = change.order;
    this.#offers.add({ order: change.order, change });
  }

  /** Frees the slot of a change, if it has one. Returns what closes it, which runs users' code. */
  release(change: Change): Subscription | undefined {
    const slot = this.#slots.get(change);
    const record = this.queue.recordOf(change.id);
    this.#slots.delete(change);
    if (record?.active === change) record.active = undefined;
    return slot;
  }

  /** A call from inside `send` leaves the work to the running loop. */
  advance(): void {
    if (this.#isAdvancing) return;
    this.#isAdvancing = true;
    try {
      for (let offer; this.#slots.size < this.concurrency && (offer = this.#offers.first);) {
        const { change, order } = offer;
        const isValid = change.order === order && this.#isNext(change);
        if (isValid && !this.sender.canSend(change)) return;
        this.#offers.removeFirst();
        if (change.offeredAt === order) change.offeredAt = undefined;
        if (isValid) this.#start(change);
      }
    } finally {
      this.#isAdvancing = false;
    }
  }

  #start(change: Change): void {
    const slot = new Subscription();
    const record = this.queue.recordOf(change.id);
    this.#slots.set(change, slot);
    if (record) record.active = change;
    this.sender.send(change, slot);
  }

  #isNext(change: Change): boolean {
    const record = this.queue.recordOf(change.id);
    return change.state === 'pending' && record?.first === change && !record.active;
  }
}
