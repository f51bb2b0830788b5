import { Injector, untracked } from '@angular/core';
import { batch, type StoreHandle } from 'ngx-sluice';
import type { EntityId } from 'ngx-sluice/entities';
import type { Observable, Subscription } from 'rxjs';
import type { Row, Rows } from '../table/row';
import { Table } from '../table/table';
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
  readonly versionOf: (row: Row | undefined) => number;
  readonly onError: (error: unknown, intent: Intent<Row, EntityId>) => void;
  /** One request for a change. It completes empty if a mock store has swallowed it. */
  readonly attempt: (change: Change) => Observable<unknown>;
  readonly reload: (isUrgent?: boolean) => void;
  readonly query: () => unknown;
}

/**
 * Runs a collection's changes. Each event is one step: the ledger acts, the rows and the statuses are
 * published together, users' callbacks run, and then the dispatcher sends what can go.
 */
export class ChangeDesk implements Desk, LedgerHost {
  readonly name: string;
  readonly board: QueueBoard;
  readonly table: Table;
  readonly label: string;
  readonly query: () => unknown;
  // An empty injector hides the stores from store observers such as DevTools, and ends them.
  readonly storeOptions;
  courier: Courier = directCourier;
  isStale = false;

  readonly #queue: ChangeQueue;
  readonly #ledger: Ledger;
  readonly #dispatcher: Dispatcher;
  /** Users' code, kept for when the step's bookkeeping is done. */
  readonly #callbacks: (() => void)[] = [];
  #isInStep = false;
  readonly #reloadNow = (): void => this.settings.reload(true);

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
    this.label = String(key);
    this.query = settings.query;
    this.storeOptions = { name, injector: Injector.create({ providers: [] }), freeze: false };
    this.table = new Table(rowsHandle, key, this.storeOptions, queue, versionOf, (id, newId) => {
      if (queue.recordOf(id)) queue.rename(id, newId);
    });
    this.board = new QueueBoard(this.storeOptions, queue, this.table.aliases, {
      retry: (change) => this.step(() => ledger.retry(change)),
      discard: (change) => this.step(() => ledger.discard(change)),
    });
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
      this.storeOptions.injector.destroy();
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
    if (!this.table.sweptAt) this.table.markUnseen(id);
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
    this.table.aliases.clear();
    this.isStale = false;
  }

  reload(): void {
    const reload = this.#reloadNow;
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
    if (!change.isInDoubt) change.firstSentAt = change.sentAt;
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
      this.#queue.takeTouched();
      this.board.publish([]);
      this.table.reset();
    });
  }

  #publish(): void {
    const touched = this.#queue.takeTouched();
    if (this.isStale && this.#queue.pendingCount === 0) {
      this.isStale = false;
      this.#callbacks.push(this.settings.reload);
    }
    if (touched.size === 0) return;
    this.table.overlay.refresh(touched);
    this.table.clock.forget(touched);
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
