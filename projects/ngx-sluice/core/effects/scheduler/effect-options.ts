import { checkOption, SluiceError } from 'ngx-sluice/operators';
import type { RetryConfig } from 'rxjs';
import { BAD_OPTION } from '../../error-codes';

/**
 * What an effect does with overlapping calls.
 *
 * - `concatEager` runs them side by side, and applies their results in call order.
 * - `concat` runs one at a time, whatever their keys.
 * - `merge` runs them side by side, and applies results as they arrive.
 * - `switch` cancels the earlier call; with `key`, only one for the same key.
 * - `exhaust` skips the later call; with `key`, only one for the same key.
 */
export type EffectStrategy = 'concatEager' | 'concat' | 'merge' | 'switch' | 'exhaust';

/** How an effect schedules its calls, and what it does with their results. */
export interface EffectOptions<S, I, R> {
  /** For errors, labels and DevTools. Default: the name of the store property that holds it. */
  readonly name?: string;
  /** Default: `'concatEager'`. */
  readonly strategy?: EffectStrategy;
  /**
   * How many requests may be open at once. Default: 6. `concat` always has one. A stream counts for
   * as long as it is open.
   */
  readonly concurrency?: number;
  /** Applies each result to the confirmed state. */
  readonly reduce?: (state: S, result: R, input: I) => S;
  /** Runs for each result, after `reduce`. */
  readonly onResult?: (result: R, input: I) => void;
  /**
   * Tells reports of progress from results. A report goes only to `onResult`, at once and out of
   * turn, and restarts `timeout`. It confirms nothing, and a call with no other result ends `empty`.
   */
  readonly isProgress?: (result: R) => boolean;
  /**
   * Takes a call's failure in place of Angular's `ErrorHandler`. Each failure is reported once,
   * when its call's turn comes in the order of results.
   */
  readonly onError?: (error: unknown, input: I) => void;
  /**
   * Names the record that a call is about. Calls with one key never have two requests open, and
   * calls with different keys never cancel or skip each other. A call that waits for its key does
   * not count towards `concurrency`, and still starts if the call before it fails. Keys compare as
   * in a `Map`, so return a string or a number. Each effect has its own keys.
   */
  readonly key?: (input: I) => unknown;
  /**
   * Shows a change as soon as the call is made, even if its request has to wait. The first result
   * replaces the change with `reduce` in one emission, or confirms it if there is no `reduce`. If
   * the call fails, is cancelled or ends empty, the change is taken back. The function runs again
   * after every write, so keep it pure. If it throws, its call fails.
   */
  readonly optimistic?: (state: S, input: I) => S;
  /**
   * Milliseconds from an attempt's start to its first result; then a `TimeoutError`. Time spent
   * waiting to start is not counted. By default there is no timeout. The longest is 24.8 days, the
   * limit of the platform's timer.
   */
  readonly timeout?: number;
  /** As RxJS's `retry`. Each attempt calls `run` again, and the call keeps its slot meanwhile. */
  readonly retry?: number | RetryConfig;
  /**
   * Lets the calls already accepted, waiting ones too, run on when the store ends. Default:
   * `false`.
   */
  readonly finishOnDestroy?: boolean;
  /** How many calls may be unsettled; one more fails at once. Default: 100,000. */
  readonly maxPending?: number;
}

/** The options that have a default, with it filled in. */
export type CheckedOptions<S, I, R> = EffectOptions<S, I, R> &
  Required<Pick<EffectOptions<S, I, R>, 'strategy' | 'concurrency' | 'timeout' | 'maxPending'>>;

/** Fills in the defaults, and throws for an option that makes no sense. */
export function checkEffectOptions<S, I, R>(
  owner: string,
  options: EffectOptions<S, I, R>,
): CheckedOptions<S, I, R> {
  const {
    strategy = 'concatEager',
    concurrency = 6,
    timeout = Infinity,
    maxPending = 100_000,
    retry,
  } = options;
  if (!['concatEager', 'concat', 'merge', 'switch', 'exhaust'].includes(strategy)) {
    throw new SluiceError(
      BAD_OPTION,
      `${owner}: strategy`,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        `is "${strategy}". Pass 'concatEager', 'concat', 'merge', 'switch' or 'exhaust'.`,
    );
  }
  checkOption(owner, 'concurrency', concurrency, 'limit');
  checkOption(owner, 'maxPending', maxPending, 'limit');
  checkOption(owner, 'timeout', timeout, 'duration');
  const { count = 0, delay } = retry && typeof retry === 'object' ? retry : { count: retry };
  checkOption(owner, 'retry', count, 'count');
  if (typeof delay === 'number') checkOption(owner, 'retry.delay', delay, 'duration');
  return { ...options, strategy, concurrency, timeout, maxPending };
}
