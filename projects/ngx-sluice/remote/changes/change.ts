import type { Outcome } from 'ngx-sluice';
import type { EntityId } from 'ngx-sluice/entities';
import type { Row } from '../table/row';
import { randomHex } from '../temporary-id';

/**
 * One `create`, `update` or `remove` of a remote collection, as its caller sees it.
 *
 * @example
 * const isSaved = async (call: RemoteCall<Order>) => (await call.outcome).status === 'done';
 */
export interface RemoteCall<T> {
  /**
   * Resolves when the change first settles, with the confirmed row if it is `done`. It is `queued` if
   * it stays in the outbox when its store ends, is reset or changes owner. It never rejects.
   */
  readonly outcome: Promise<Outcome<T | undefined> | { readonly status: 'queued' }>;
  /** Whether the outbox has stored the change. It is `false` without an outbox. */
  readonly stored: Promise<boolean>;
}

/** What a change does to which record. `id` is the server's, once the record has that. */
export type Intent<T, Id> = { readonly id: Id } & (
  | { readonly kind: 'create'; readonly input: T }
  | { readonly kind: 'update'; readonly input: Partial<T> }
  | { readonly kind: 'remove'; readonly input: undefined }
);

/**
 * A change that has not succeeded yet. `input` is a create's item or an update's changes. The
 * methods need no `this`.
 *
 * @example
 * const failedOf = (queue: readonly QueuedChange<Order, number>[]) =>
 *   queue.filter(({ state }) => state === 'failed');
 */
export type QueuedChange<T, Id> = Intent<T, Id> & {
  /** `paused` waits for the outbox: for `resume()`, or for a release that can read the change. */
  readonly state: 'pending' | 'paused' | 'failed';
  /** Why it failed or is paused. */
  readonly error: unknown;
  /** Why its latest attempt failed, while it is being tried again. */
  readonly attemptError?: unknown;
  /** Puts a failed change at the end of the queue. */
  retry(): void;
  /** Takes the change back and forgets it. One that has been sent may still be carried out. */
  discard(): void;
};

export type Ending = Awaited<RemoteCall<Row>['outcome']>;

/** A change, for as long as it is in the queue. Only the queue alters it. */
export interface Change {
  /** Names it in every tab, through its retries. */
  readonly token: string;
  readonly kind: 'create' | 'update' | 'remove';
  id: EntityId;
  input: Row | undefined;
  idempotencyKey: string;
  /** Its place in the queue. */
  order: number;
  /** The place that it had before any retry. Of two values, that of the later-born is the newer. */
  born: number;
  /** A `held` change cannot be read. It is neither shown nor sent, and holds its record's later ones. */
  state: 'pending' | 'held' | 'failed';
  error?: unknown;
  attemptError?: unknown;
  /** Whether an attempt may have been carried out. Nothing ends the doubt but another input. */
  isInDoubt?: boolean;
  /** For a removal: whether the server had yet to show its id when it was made. */
  isUnseen?: boolean;
  /** For a create that was made in this tab: the query of the last load at that time. */
  query?: unknown;
  /** The clock's time at the first attempt that may have been carried out, if this tab knows it. */
  firstSentAt?: number;
  /** The `order` at which the dispatcher has it among its offers. */
  offeredAt?: number;
  /** The clock's time when it was last sent, or else queued. */
  sentAt?: number;
  /** Resolves the outcome, if the call was made in this tab and has not settled. */
  settle?: (ending: Ending) => void;
}

let prefix: string | undefined;
let count = 0;

/** A version 4 UUID whose last part counts. `randomUUID` is slower, and needs a secure context. */
export function newKey(): string {
  prefix ??= randomHex('xxxxxxxx-xxxx-4xxx-axxx-xxxx');
  return prefix + (count++).toString(16).padStart(8, '0');
}
