import { type Observer, Subscription } from 'rxjs';

/** How a stream ended: with this error, or by completing when there is none. */
export type Failure = { readonly error: unknown } | undefined;

/**
 * An observer that is its own subscription. RxJS hands such an object to the producer as it is, so
 * it can be unsubscribed before `subscribe` returns: the only way to stop a synchronous producer.
 *
 * The callbacks are told who calls, so that many observers can share one pair. `onEnd` must
 * unsubscribe the observer, once it has done its own bookkeeping.
 */
export class StoppableObserver<T> extends Subscription implements Observer<T> {
  readonly #onValue: (value: T, from: this) => void;
  readonly #onEnd: (failure: Failure, from: this) => void;

  constructor(
    onValue: (value: T, from: never) => void,
    onEnd: (failure: Failure, from: never) => void,
  ) {
    super();
    this.#onValue = onValue as (value: T, from: this) => void;
    this.#onEnd = onEnd as (failure: Failure, from: this) => void;
  }

  next(value: T): void {
    if (!this.closed) this.#onValue(value, this);
  }

  error(error: unknown): void {
    if (!this.closed) this.#onEnd({ error }, this);
  }

  complete(): void {
    if (!this.closed) this.#onEnd(undefined, this);
  }
}
