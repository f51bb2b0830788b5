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
  /** How many requests may be open at once. Default: 6. */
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
  /** Takes a call's failure in place of Angular's `ErrorHandler`. */
  readonly onError?: (error: unknown, input: I) => void;
  /** Calls with one key never have two requests open. Keys compare as in a `Map`. */
  readonly key?: (input: I) => unknown;
  /**
   * Shows a change at once. The first result replaces it with `reduce`, or confirms it if there is
   * none; any other ending takes it back. It is run again after every write, so keep it pure.
   */
  readonly optimistic?: (state: S, input: I) => S;
  /** Milliseconds from an attempt's start to its first result; then a `TimeoutError`. */
  readonly timeout?: number;
  /** As RxJS's `retry`. Each attempt calls `run` again, and the call keeps its slot meanwhile. */
  readonly retry?: number | RetryConfig;
  /** Lets the calls already accepted run on when the store ends. Default: `false`. */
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
