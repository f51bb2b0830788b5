import { Observable, type Subscriber, type Subscription } from 'rxjs';
import type { Link } from '../../graph/linked-list';
import type { Layer } from '../../state/layered-state';
import type { HostZone } from './effect-host';
import type { Entrant } from './gate';
import type { Waiter } from './line';

/**
 * How a call ended.
 *
 * - `done`: the request completed, and `value` is its last result.
 * - `empty`: the request completed with no result.
 * - `failed`: the request, `run` or a callback threw `error`.
 * - `cancelled`: by `cancel()` on the call or the effect, by the `switch` strategy, by
 *   `resetStore`, or by the store's end.
 * - `skipped`: by the `exhaust` strategy.
 */
export type Outcome<R> =
  | { readonly status: 'done'; readonly value: R }
  | { readonly status: 'failed'; readonly error: unknown }
  | { readonly status: 'empty' | 'cancelled' | 'skipped' };

/** One call of an effect, as its caller sees it. */
export interface EffectCall<R> {
  /** Resolves when the call has settled. It never rejects. */
  readonly outcome: Promise<Outcome<R>>;
  /**
   * Stops the call, or keeps it from starting, and takes back its optimistic change. An open
   * request is unsubscribed and its `abortSignal` fires. The calls behind it go on.
   */
  cancel(): void;
}

export const CANCELLED: Outcome<never> = { status: 'cancelled' };

/** What a call needs of its effect. */
export interface CallOwner<S, I, R> {
  /** Subscribes to the call's request. */
  open(call: Call<S, I, R>, subscriber: Subscriber<R>): void;
  /** Runs the handling of an outside event, then starts the calls for which that made room. */
  react(handle: () => void): void;
  /** Ends a request, and frees its slot. */
  close(request: Subscription, key: unknown): void;
  applyResult(call: Call<S, I, R>, result: R): void;
  settle(call: Call<S, I, R>, outcome: Outcome<R>): void;
}

/**
 * One call of an effect. It runs its request, holds what arrives until it has the turn, and then
 * hands the results and the ending to its owner, in the order they came.
 */
export class Call<S, I, R> implements Entrant, Waiter {
  key: unknown = this;
  /** How it will end, once that is known. It takes effect after the held results. */
  ending?: Outcome<R>;
  /** Its optimistic change, until the first result. */
  layer?: Layer<S>;
  releaseStability?: () => void;
  /** Where its request was started, and so where the answers are handled. */
  zone!: HostZone;
  place?: Link<Waiter>;
  /** Its place among its effect's pending calls, from being accepted until it settles. */
  entry?: Link<Call<S, I, R>>;

  readonly #owner: CallOwner<S, I, R>;
  readonly #held: R[] = [];
  #hasTurn = false;
  #request?: Subscription;
  #resolve?: (outcome: Outcome<R>) => void;

  constructor(
    owner: CallOwner<S, I, R>,
    public input: I,
  ) {
    this.#owner = owner;
  }

  /** Makes the caller's view of the call. Only that view holds the outcome. */
  handle(): EffectCall<R> {
    return {
      outcome: new Promise((resolve) => (this.#resolve = resolve)),
      cancel: () => this.#owner.react(() => this.cancel()),
    };
  }

  start(): void {
    let outcome: Outcome<R> = { status: 'empty' };
    // The subscriber is taken before the request sees it, so a synchronous one can be stopped.
    new Observable<R>((subscriber) =>
      this.#owner.open(this, (this.#request = subscriber)),
    ).subscribe({
      next: (value) => {
        outcome = { status: 'done', value };
        this.#held.push(value);
        this.react(() => this.#handOver());
      },
      error: (error: unknown) => this.react(() => this.#finish({ status: 'failed', error })),
      complete: () => this.react(() => this.#finish(outcome)),
    });
  }

  /** Handles an event of its request. */
  react(handle: () => void): void {
    this.zone.run(() => this.#owner.react(handle));
  }

  takeTurn(): void {
    this.#hasTurn = true;
    this.#handOver();
  }

  /** Stops the request and drops its held results. The failure still waits for its turn. */
  fail(error: unknown): void {
    this.#held.length = 0;
    this.#finish({ status: 'failed', error });
  }

  /** Unlike a failure, this takes effect out of turn. */
  cancel(): void {
    this.#held.length = 0;
    this.ending = CANCELLED;
    this.#stop();
    this.#owner.settle(this, CANCELLED);
  }

  /** The last step. The call lets go of its data, as a queue or the caller may still hold it. */
  conclude(outcome: Outcome<R>): void {
    this.#resolve?.(outcome);
    this.releaseStability?.();
    this.input = this.key = this.layer = this.#resolve = undefined as never;
    this.ending = CANCELLED;
  }

  #finish(ending: Outcome<R>): void {
    this.ending = ending;
    this.#stop();
    this.#handOver();
  }

  #stop(): void {
    const request = this.#request;
    this.#request = undefined;
    if (request) this.#owner.close(request, this.key);
  }

  #handOver(): void {
    if (!this.#hasTurn) return;
    // A result that arrives from inside `applyResult` joins the array, and this loop reaches it.
    this.#hasTurn = false;
    for (const result of this.#held) this.#owner.applyResult(this, result);
    this.#held.length = 0;
    this.#hasTurn = true;
    if (this.ending) this.#owner.settle(this, this.ending);
  }
}
