import { untracked } from '@angular/core';
import { batch, type StoreHandle } from 'ngx-sluice';
import type { EntityId } from 'ngx-sluice/entities';
import type { Observable, Subscription } from 'rxjs';
import { ConfirmedRows } from '../rows/confirmed-rows';
import { Overlay } from '../rows/overlay';
import { otherSpelling, type Row, type Rows } from '../rows/row';
import type { Change, Ending, Intent, RemoteCall } from './change';
import { ChangeQueue } from './change-queue';
import { type Courier, type Desk, directCourier, type Outbox } from './courier';
import { Dispatcher } from './dispatcher';
import { CANCELLED, Ledger, type LedgerHost } from './ledger';
import { QueueBoard } from './queue-board';

export interface DeskSettings {
  readonly name: string;
  readonly key: PropertyKey;
  readonly concurrency: number;
  readonly versionOf: (row: Row) => number;
  readonly onError: (error: unknown, intent: Intent<Row, EntityId>) => void;
  /** One request for a change. It completes empty if a mock store has swallowed it. */
  readonly attempt: (change: Change) => Observable<unknown>;
  readonly reload: () => void;
  /** The same, once no load is open. */
  readonly reloadWhenIdle: () => void;
}

/**
 * Runs a collection's changes. Each event is one step: the ledger acts, the rows and the statuses are
 * published together, users' callbacks run, and then the dispatcher sends what can go.
 */
export class ChangeDesk implements Desk, LedgerHost {
  readonly name: string;
  readonly board: QueueBoard;
  readonly rows: ConfirmedRows;
  courier: Courier = directCourier;
  isStale = false;

  readonly #queue: ChangeQueue;
  readonly #ledger: Ledger;
  readonly #dispatcher: Dispatcher;
  /** Users' code, kept for when the step's bookkeeping is done. */
  readonly #callbacks: (() => void)[] = [];
  #isInStep = false;

  constructor(
    readonly handle: StoreHandle<object>,
    private readonly settings: DeskSettings,
  ) {
    const { name, key, concurrency, versionOf } = settings;
    const rowsHandle = handle as unknown as StoreHandle<Record<PropertyKey, Rows>>;
    const queue = (this.#queue = new ChangeQueue(rowsHandle.confirmed[key].idKey, (change) =>
      this.board.touch(change),
    ));
    const ledger = (this.#ledger = new Ledger(queue, this));
    this.name = name;
    this.rows = new ConfirmedRows(new Overlay(rowsHandle, key, queue), String(key), versionOf);
    this.board = new QueueBoard(
      name,
      queue,
      { confirmed: () => rowsHandle.confirmed[key], shown$: rowsHandle.store.select(key) },
      {
        retry: (change) => this.step(() => ledger.retry(change)),
        discard: (change) => this.step(() => ledger.discard(change)),
      },
    );
    this.#dispatcher = new Dispatcher(queue, concurrency, {
      canSend: (change) => this.courier.canSend(change),
      send: (change, slot) => this.#send(change, slot),
    });
  }

  /** Follows the store from now until it ends. */
  open(outbox: Outbox | undefined): void {
    this.courier = outbox?.attach(this) ?? directCourier;
    this.handle.resets$.subscribe(() => this.#leave('reset'));
    this.handle.onDestroy(() => {
      this.#leave('end');
      this.board.destroy();
    });
  }

  submit(intent: Intent<Row, EntityId>): RemoteCall<Row> {
    let settle!: (ending: Ending) => void;
    let stored = Promise.resolve(false);
    const outcome = new Promise<Ending>((resolve) => (settle = resolve));
    if (this.handle.store.destroyed) settle(CANCELLED);
    else this.step(() => (stored = this.#ledger.submit(intent, settle)));
    return { outcome, stored };
  }

  receive(items: readonly Row[]): void {
    const { overlay } = this.rows;
    this.step(() => {
      const spelled = items.map((item) => {
        const id = overlay.idOf(item);
        const other = overlay.confirmed.has(id) ? id : otherSpelling(id);
        return overlay.confirmed.has(other) ? overlay.withId(item, other) : item;
      });
      this.claim(spelled);
      for (const item of spelled) {
        const record = this.#queue.recordOf(overlay.idOf(item));
        if (record) record.receipts++;
      }
      this.rows.receive(spelled);
    });
  }

  /** The server has sent these rows, so their ids are theirs, as they are spelled there. */
  claim(items: readonly Row[]): void {
    const { overlay } = this.rows;
    const now = ++this.rows.clock;
    for (const item of items) {
      const id = overlay.idOf(item);
      this.board.reclaim(id);
      if (this.#queue.changes.size === 0) continue;
      const other = overlay.confirmed.has(id) ? id : otherSpelling(id);
      if (other !== id && this.#queue.recordOf(other)) this.#queue.rename(other, id);
      const record = this.#queue.recordOf(id);
      if (record) record.readAt = now;
    }
  }

  step(work: () => void): void {
    if (this.#isInStep) return work();
    untracked(() => {
      batch(() => {
        this.board.assertWritable();
        this.#isInStep = true;
        try {
          work();
        } finally {
          this.#isInStep = false;
          this.#publish();
        }
        for (const callback of this.#callbacks.splice(0)) this.#guard(callback);
      });
      this.#dispatcher.advance();
    });
  }

  adopt(change: Change): void {
    this.#ledger.adopt(change);
  }

  alter(change: Change, fields: Partial<Change>): void {
    this.#ledger.alter(change, fields);
  }

  place(change: Change, order: number): void {
    change.born = Math.min(change.born, order);
    change.order = order;
    this.#queue.touch(change);
  }

  confirm(change: Change, answer: unknown): void {
    this.#ledger.confirm(change, answer);
  }

  withdraw(change: Change, ending?: Ending): void {
    this.#ledger.withdraw(change, ending);
  }

  rename(from: EntityId, to: EntityId): void {
    this.#ledger.rename(from, to);
  }

  markUnseen(id: EntityId): void {
    if (!this.rows.completedLoads) this.rows.markUnseen(id);
  }

  retrying(change: Change, error: unknown): void {
    if (change.state !== 'pending' || !this.#queue.changes.has(change)) return;
    change.attemptError = error;
    this.#queue.touch(change);
  }

  doubtFirst(isExempt: (change: Change) => boolean): void {
    const firsts = [...this.#queue.pendingIds()]
      .flatMap((id) => this.#queue.recordOf(id)?.first ?? [])
      .filter(({ state }) => state === 'pending')
      .sort((a, b) => a.order - b.order);
    for (const change of firsts.slice(0, this.settings.concurrency))
      change.isInDoubt ||= !isExempt(change);
  }

  setPause(pause: { readonly error: unknown } | undefined): void {
    this.board.setPause(pause);
  }

  clear(): void {
    for (const change of [...this.#queue.changes]) this.#ledger.withdraw(change);
    this.board.clear();
    this.isStale = false;
  }

  reload(): void {
    const { reload } = this.settings;
    if (!this.#callbacks.includes(reload)) this.#callbacks.push(reload);
  }

  stop(change: Change): void {
    const slot = this.#dispatcher.release(change);
    if (slot) this.#callbacks.push(() => slot.unsubscribe());
  }

  report({ kind, id, input, error }: Change): void {
    this.#callbacks.push(() => this.settings.onError(error, { kind, id, input } as never));
  }

  #send(change: Change, slot: Subscription): void {
    const ledger = this.#ledger;
    const end = (work: () => void): void => {
      if (!slot.closed && this.#queue.changes.has(change)) this.step(work);
    };
    ledger.markSent(change);
    if (!change.isInDoubt) change.sentAt = this.rows.clock;
    slot.add(
      this.courier.deliver(change, this.settings.attempt(change)).subscribe({
        next: (answer) => end(() => ledger.confirm(change, answer)),
        error: (error: unknown) => end(() => ledger.fail(change, error)),
        complete: () =>
          end(() => {
            if (this.courier === directCourier) return ledger.withdraw(change, { status: 'empty' });
            this.stop(change);
            this.#queue.touch(change);
          }),
      }),
    );
  }

  #leave(reason: 'reset' | 'end'): void {
    this.step(() => {
      this.courier.leave(reason);
      this.clear();
      this.rows.reset();
      this.#queue.takeTouched();
      this.board.publish([]);
      this.rows.overlay.removeLayer();
    });
  }

  #publish(): void {
    const touched = this.#queue.takeTouched();
    if (this.isStale && this.#queue.pendingCount === 0) {
      this.isStale = false;
      this.#callbacks.push(this.settings.reloadWhenIdle);
    }
    if (touched.size === 0) return;
    this.rows.overlay.refresh(touched);
    this.board.publish(touched);
    for (const id of touched) this.#dispatcher.offer(this.#queue.recordOf(id)?.first);
  }

  #guard(callback: () => void): void {
    try {
      callback();
    } catch (error) {
      this.handle.reportError(error);
    }
  }
}
