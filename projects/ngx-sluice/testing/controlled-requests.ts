import { SluiceError } from 'ngx-sluice';
import { Observable, Subscriber } from 'rxjs';
import { CALL_ALREADY_ENDED } from './error-codes';

/**
 * A stand-in for an API method, whose calls stay open until the test answers or fails them, in any
 * order. As with `HttpClient`, each subscription is one call, so a retry is a new one.
 *
 * A request to which nobody subscribes is no call. For a method that has several arguments or returns a
 * promise, wrap the stand-in: `rename: (id, name) => firstValueFrom(renames({ id, name }))`.
 *
 * @example
 * const getPage = controlledRequests<number, Order[]>();
 * TestBed.overrideProvider(OrdersApi, { useValue: { getPage } });
 * TestBed.inject(OrdersStore).loadPage(1);
 * getPage.calls[0].answer([]);
 */
export function controlledRequests<I = void, R = unknown>(): ControlledRequests<I, R> {
  const calls: ControlledCall<I, R>[] = [];
  const request = (input: I): Observable<R> =>
    new Observable((subscriber) => {
      calls.push(new Call(input, subscriber));
    });
  return Object.defineProperties(request, {
    calls: { value: calls },
    open: { get: () => calls.filter(({ status }) => status === 'open') },
  }) as ControlledRequests<I, R>;
}

/**
 * The function that `controlledRequests` returns, with the calls that it has had.
 *
 * @example
 * let save: ControlledRequests<Order, Order>;
 * beforeEach(() => (save = controlledRequests()));
 */
export interface ControlledRequests<I, R> {
  (input: I): Observable<R>;
  /** Every call so far, oldest first. */
  readonly calls: readonly ControlledCall<I, R>[];
  /** The calls that are open at this moment, oldest first. */
  readonly open: readonly ControlledCall<I, R>[];
}

/**
 * One request, with the test as its server. A reply to a cancelled call is lost, as a late one
 * would be. A reply to a call that the test has already ended throws.
 *
 * @example
 * const [first, second] = save.calls;
 * second.answer(second.input);
 * first.fail(new Error('offline'));
 */
export interface ControlledCall<I, R> {
  /** The argument of the call. */
  readonly input: I;
  /** `cancelled` means that the caller unsubscribed while the call was open. */
  readonly status: 'open' | 'answered' | 'failed' | 'cancelled';
  /** Sends a result and completes. */
  answer(result: R): void;
  /** Ends the call with an error. */
  fail(error: unknown): void;
  /** Sends a result and stays open, as a stream does. */
  emit(result: R): void;
  /** Completes without a further result. */
  complete(): void;
}

class Call<I, R> implements ControlledCall<I, R> {
  status: ControlledCall<I, R>['status'] = 'open';
  readonly #subscriber: Subscriber<R>;

  constructor(
    readonly input: I,
    subscriber: Subscriber<R>,
  ) {
    this.#subscriber = subscriber;
    subscriber.add(() => {
      if (this.status === 'open') this.status = 'cancelled';
    });
  }

  answer(result: R): void {
    this.#moveTo('answered');
    this.#subscriber.next(result);
    this.#subscriber.complete();
  }

  fail(error: unknown): void {
    this.#moveTo('failed');
    this.#subscriber.error(error);
  }

  emit(result: R): void {
    this.#moveTo('open');
    this.#subscriber.next(result);
  }

  complete(): void {
    this.#moveTo('answered');
    this.#subscriber.complete();
  }

  #moveTo(status: 'open' | 'answered' | 'failed'): void {
    if (this.status === 'cancelled') return;
    if (this.status !== 'open') {
      throw new SluiceError(
        CALL_ALREADY_ENDED,
        `controlledRequests: this call has already ${this.status === 'failed' ? 'failed' : 'been answered'}.`,
        'A retry or a second request is a new call: look for it in `open`.',
      );
    }
    this.status = status;
  }
}
