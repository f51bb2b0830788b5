import {
  type MonoTypeOperatorFunction,
  type ObservableInput,
  ReplaySubject,
  share,
  Subject,
  timer,
} from 'rxjs';
import { checkOption } from './check-option';

/**
 * When a shared stream forgets its source and its replay: at once (`true`), never (`false`), after
 * that many milliseconds, or when the function's stream first emits. The longest delay is 24.8
 * days, the limit of the platform's timer.
 */
export type Reset = boolean | number | (() => ObservableInput<unknown>);

/** How one subscription to a source is shared among many subscribers. */
export interface ShareOptions {
  /** How many past values a late subscriber gets; 0 gives it changes only. Default: 1. */
  readonly replay?: number;
  /** For how many milliseconds a value is replayed. Default: `Infinity`. */
  readonly windowTime?: number;
  /** After an error. Default: `true`, so the next subscriber tries again. */
  readonly resetOnError?: Reset;
  /** After completion. Default: `false`, so late subscribers get the replay and complete. */
  readonly resetOnComplete?: Reset;
  /** When the last subscriber leaves. Default: `true`, so the source is unsubscribed. */
  readonly resetOnRefCountZero?: Reset;
}

/**
 * RxJS's `share`, configured by plain values. By default it replays the latest value, leaves the
 * source with its last subscriber, and tries again after an error.
 *
 * @example
 * // Keeps ticking for five seconds after the last subscriber has left.
 * const ticks$ = interval(1000).pipe(shareWith({ resetOnRefCountZero: 5000 }));
 */
export function shareWith<T>(options: ShareOptions = {}): MonoTypeOperatorFunction<T> {
  const { replay = 1, windowTime = Infinity } = options;
  checkOption('share', 'replay', replay, 'count');
  checkOption('share', 'windowTime', windowTime, 'duration');

  const toNotifier = (option: keyof ShareOptions, fallback: boolean): Exclude<Reset, number> => {
    const reset = options[option] ?? fallback;
    if (typeof reset === 'boolean' || typeof reset === 'function') return reset;
    // A longer delay would overflow the platform's timer, which then fires at once.
    const delay = Math.min(checkOption('share', option, reset, 'duration'), 2 ** 31 - 1);
    return reset < Infinity && (() => timer(delay));
  };

  return share<T>({
    connector: () => (replay ? new ReplaySubject(replay, windowTime) : new Subject()),
    resetOnError: toNotifier('resetOnError', true),
    resetOnComplete: toNotifier('resetOnComplete', false),
    resetOnRefCountZero: toNotifier('resetOnRefCountZero', true),
  });
}
