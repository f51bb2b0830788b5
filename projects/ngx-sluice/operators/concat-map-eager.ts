import {
  Observable,
  type ObservableInput,
  type ObservedValueOf,
  type OperatorFunction,
} from 'rxjs';
import { checkOption } from './check-option';
import { eagerQueue } from './eager-queue';
import { BAD_OPTION } from './error-codes';
import { SluiceError } from './sluice-error';

/** The limits and the error policy of `concatMapEager`. */
export interface ConcatMapEagerOptions {
  /** How many inners may run at once. One that has finished frees its slot. Default: `Infinity`. */
  readonly concurrency?: number;
  /** How many inners may be started but not fully emitted. Bounds memory. Default: `Infinity`. */
  readonly window?: number;
  /**
   * `'immediate'`, the default, fails the output as soon as anything fails. `'inOrder'` cancels
   * what is behind the failure at once, and fails after everything ahead of it has been emitted. An
   * error of the source then comes after the values of all the inputs before it.
   */
  readonly errors?: 'immediate' | 'inOrder';
}

/**
 * Emits what `concatMap` would, in the same order, but runs the inner streams concurrently. The
 * first inner in line passes straight through; the others' values are held until their turn.
 *
 * The order also holds when the consumer feeds the source, and a backlog of any length uses no
 * stack.
 *
 * Waiting inputs are queued without a bound, as in `concatMap`. If that matters, slow the source,
 * or use an effect with `maxPending`. An endless synchronous inner behind an unfinished one never
 * returns, because none of its values can reach the consumer. Bound it with `take` inside
 * `project`.
 *
 * @param options The concurrency, or all the options.
 * @example
 * of(1, 2, 3).pipe(concatMapEager((page) => fetch(`/api/orders?page=${page}`), 2));
 */
export function concatMapEager<T, O extends ObservableInput<unknown>>(
  project: (value: T, index: number) => O,
  options: number | ConcatMapEagerOptions = {},
): OperatorFunction<T, ObservedValueOf<O>> {
  const {
    concurrency = Infinity,
    window = Infinity,
    errors = 'immediate',
  } = options && typeof options === 'object' ? options : { concurrency: options };
  checkOption('concatMapEager', 'concurrency', concurrency, 'limit');
  checkOption('concatMapEager', 'window', window, 'limit');
  if (errors !== 'immediate' && errors !== 'inOrder') {
    throw new SluiceError(
      BAD_OPTION,
      'concatMapEager: errors',
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        `is "${errors}". Pass 'immediate' or 'inOrder'.`,
    );
  }
  const toInner = project as (value: T, index: number) => ObservableInput<ObservedValueOf<O>>;
  return (source) =>
    new Observable((consumer) =>
      source.subscribe(eagerQueue(consumer, toInner, concurrency, window, errors === 'inOrder')),
    );
}
