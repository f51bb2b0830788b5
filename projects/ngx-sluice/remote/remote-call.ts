import type { Outcome } from 'ngx-sluice';

/**
 * One `create`, `update`, `remove` or action of a remote collection, as its caller sees it.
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
export type Intent<T, Id> = {
  readonly id: Id;
  /** Only for an action. `kind`, `id` and `input` then say what it does to its first record. */
  readonly action?: { readonly name: string; readonly input: unknown; readonly ids: readonly Id[] };
} & (
  | { readonly kind: 'create'; readonly input: T }
  | { readonly kind: 'update'; readonly input: Partial<T> }
  | { readonly kind: 'remove'; readonly input: undefined }
);

/**
 * A change that has not succeeded yet. Its methods need no `this`.
 *
 * - `kind` is `create`, `update` or `remove`. `input` is a create's item or an update's changes.
 * - An action is listed as an `update` or a `remove`, and also has `action: { name, input, ids }`.
 * - `state` is `paused` while the outbox waits for `resume()`, or for a release that can read the change.
 * - `error` says why the change has failed or is paused. `attemptError` says why its latest attempt failed,
 *   while it is being tried again.
 * - `retry()` puts a failed change at the end of the queue.
 * - `discard()` takes the change back and forgets it. The server may still carry out one that has been sent.
 *
 * @example
 * const failedOf = (queue: readonly QueuedChange<Order, number>[]) =>
 *   queue.filter(({ state }) => state === 'failed');
 */
export type QueuedChange<T, Id> = Intent<T, Id> & {
  /** Names the change through its retries, in every tab and after a reload. Use it for `track`. */
  readonly key: string;
  /** `paused` waits for the outbox: for `resume()`, or for a release that can read the change. */
  readonly state: 'pending' | 'paused' | 'failed';
  /**
   * Why it failed or is paused. When a call's outcome is `failed`, its change is listed already, with that very
   * error. So a form that shows the failure itself can find the change by it, and discard it.
   */
  readonly error: unknown;
  /** Why its latest attempt failed, while it is being tried again. */
  readonly attemptError?: unknown;
  /** Puts a failed change at the end of the queue. */
  retry(): void;
  /** Takes the change back and forgets it. One that has been sent may still be carried out. */
  discard(): void;
};
