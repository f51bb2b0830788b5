import type { Selector, StoreHandle } from 'ngx-sluice';
import type { EntityId } from 'ngx-sluice/entities';
import type { Observable } from 'rxjs';
import type { Change, Ending } from './change';

/**
 * What `outbox()` of `ngx-sluice/outbox` returns, for the `outbox` option of a remote collection.
 *
 * @example
 * const afterSignIn = (queue: Outbox) => queue.resume();
 */
export interface Outbox {
  /** Resolves when the first owner's stored changes show, or are known to be out of reach. */
  readonly ready: Promise<void>;
  /** Whether sending waits for `resume()`, as after a 401, a sign-in page or `resetStore`. */
  readonly paused$: Selector<boolean>;
  /** Sends again, in every tab. It also brings the owner's changes back after `resetStore`. */
  resume(): void;
  /** Only for `remoteCollection`. It is no part of the public API, and may change. */
  attach(desk: Desk): Courier | undefined;
}

/** What a courier may ask of its collection. Call the methods that alter it inside `step`. */
export interface Desk {
  readonly handle: StoreHandle<object>;
  /** Names the collection in errors. */
  readonly name: string;
  /** Runs `work` as one emission, and then sends what can be sent. */
  step(work: () => void): void;
  /** Puts a change into the queue, at its `order`. */
  adopt(change: Change): void;
  /** Takes in what another tab has made of a change. */
  alter(change: Change, fields: Partial<Change>): void;
  /** Gives a change the place that the database chose. Its record's order stays as it is. */
  place(change: Change, order: number): void;
  /** Applies a success. The change need not be in the queue. */
  confirm(change: Change, answer: unknown): void;
  /** Takes a change out, and no other. */
  withdraw(change: Change, ending?: Ending): void;
  rename(from: EntityId, to: EntityId): void;
  /** The create of this id was answered without one. */
  markUnseen(id: EntityId): void;
  /** An attempt has failed, and another will follow. */
  retrying(change: Change, error: unknown): void;
  /** Puts the changes in doubt that another tab may have been sending, unless `isExempt`. */
  doubtFirst(isExempt: (change: Change) => boolean): void;
  report(change: Change): void;
  /** Shows the waiting changes as paused by this error, or as pending again. */
  setPause(pause: { readonly error: unknown } | undefined): void;
  /** Empties the queue. The calls that are still open end `cancelled`. */
  clear(): void;
  /** Runs the last load again, if there was one. */
  reload(): void;
}

/** Keeps and carries a collection's changes. It hears of all that this tab does to them. */
export interface Courier {
  /** Whether the step at hand takes in what another tab has done. */
  readonly isEchoing: boolean;
  /** Comes first at each call and retry. What it throws fails the change. */
  admit(): void;
  /** A change is new, or is retried. Resolves to whether it was stored. */
  queued(change: Change): Promise<boolean>;
  /** Its input has been stripped, or it has failed. */
  altered(change: Change): void;
  /** It is gone without a success. */
  dropped(change: Change): void;
  /** Comes before the success is applied. `id` is the record's from now on. */
  succeeded(change: Change, answer: unknown, id: EntityId): void;
  /** Whether this tab is to report a failure, now. */
  shouldReport(change: Change): boolean;
  /** Runs `work` when all of the above is saved. */
  afterSaving(work: () => void): void;
  canSend(change: Change): boolean;
  /** Emits the answer, errors for a final failure, or completes to give its slot back. */
  deliver(change: Change, attempt$: Observable<unknown>): Observable<unknown>;
  /** The store was reset or has ended. The queue is cleared next. */
  leave(reason: 'reset' | 'end'): void;
}

const NOT_STORED = /* @__PURE__ */ Promise.resolve(false);
const ignore = (): undefined => undefined;

/** With no outbox: one attempt, from memory. */
export const directCourier: Courier = {
  isEchoing: false,
  admit: ignore,
  queued: () => NOT_STORED,
  altered: ignore,
  dropped: ignore,
  succeeded: ignore,
  shouldReport: () => true,
  afterSaving: (work) => work(),
  canSend: () => true,
  deliver: (_, attempt$) => attempt$,
  leave: ignore,
};
