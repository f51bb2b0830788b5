import { SluiceError } from 'ngx-sluice/operators';
import {
  defer,
  identity,
  type Observable,
  type ObservableInput,
  retry,
  type RetryConfig,
  tap,
  throwError,
  timeout,
  TimeoutError,
} from 'rxjs';
import { TIMED_OUT } from '../../error-codes';

/** What an effect's `run` is given beside its input. */
export interface EffectContext {
  /** Fires when this attempt is cancelled or times out. Pass it to `fetch`. */
  readonly abortSignal: AbortSignal;
}

/** One call's request: every attempt runs `run` afresh, with its own abort signal and timeout. */
export function request<R>(
  effectName: string,
  run: (context: EffectContext) => ObservableInput<R>,
  options: { readonly timeout: number; readonly retry?: number | RetryConfig },
): Observable<R> {
  const attempt = defer(() => {
    const controller = new AbortController();
    const context = {
      // Node builds a signal only when asked for it, and that takes longer than the rest of a call.
      get abortSignal(): AbortSignal {
        return controller.signal;
      },
    };
    return defer(() => run(context)).pipe(tap({ unsubscribe: () => controller.abort() }));
  });
  return attempt.pipe(
    options.timeout < Infinity
      ? timeout({
          // A longer delay would overflow the platform's timer, which then fires at once.
          first: Math.min(options.timeout, 2 ** 31 - 1),
          with: () => throwError(() => timedOut(effectName, options.timeout)),
        })
      : identity,
    retry((options.retry ?? 0) as RetryConfig),
  );
}

/** RxJS's class, which existing error handling looks for, with this library's code and message. */
function timedOut(effectName: string, limit: number): TimeoutError {
  const { code, message } = new SluiceError(
    TIMED_OUT,
    `${effectName}: timeout`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      `passed with no result in ${limit} ms. Raise it, or add retry.`,
  );
  return Object.assign(new TimeoutError(), { code, message });
}
