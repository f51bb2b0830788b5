import { SluiceError } from 'ngx-sluice/operators';
import {
  defer,
  filter,
  Observable,
  type ObservableInput,
  retry,
  type RetryConfig,
  type Subscription,
  tap,
  TimeoutError,
  timer,
} from 'rxjs';
import { TIMED_OUT } from '../../error-codes';
import { AttemptContext } from './attempt-context';

/** What an effect's `run` is given beside its input. */
export interface EffectContext {
  /** Fires when this attempt is cancelled or times out. Pass it to `fetch`. */
  readonly abortSignal: AbortSignal;
}

interface RequestOptions<R> {
  readonly timeout: number;
  readonly retry?: number | RetryConfig;
  readonly isProgress?: (result: R) => boolean;
}

/** One call's request: every attempt runs `run` afresh, with its own abort signal and timeout. */
export function request<R>(
  effectName: string,
  run: (context: EffectContext) => ObservableInput<R>,
  options: RequestOptions<R>,
  onProgress: (report: R) => void,
): Observable<R> {
  const attempt = new Observable<R>((subscriber) => {
    const context = new AttemptContext();
    let limit = options.timeout;
    let deadline: Subscription | undefined;

    function restartDeadline(): void {
      deadline?.unsubscribe();
      if (limit === Infinity) return;
      // A longer delay would overflow the platform's timer, which then fires at once.
      deadline = timer(Math.min(limit, 2 ** 31 - 1)).subscribe(() =>
        subscriber.error(timedOut(effectName, limit)),
      );
      subscriber.add(deadline);
    }

    function isResult(value: R): boolean {
      const isProgress = options.isProgress?.(value);
      if (!isProgress) limit = Infinity;
      restartDeadline();
      if (isProgress) onProgress(value);
      return !isProgress;
    }

    const source$ = defer(() => run(context)).pipe(
      tap({ unsubscribe: () => AttemptContext.controllerOf(context).abort() }),
    );
    (options.isProgress || limit < Infinity ? source$.pipe(filter(isResult)) : source$).subscribe(
      subscriber,
    );
    restartDeadline();
  });
  return options.retry ? attempt.pipe(retry(options.retry as RetryConfig)) : attempt;
}

/** RxJS's class, which existing error handling looks for, with this library's code and message. */
function timedOut(effectName: string, limit: number): TimeoutError {
  const { code, message } = new SluiceError(
    TIMED_OUT,
    `${effectName}: timeout`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      `passed with no result in ${limit} ms. Raise it, or add retry: httpBackoff({ timeouts: true }).`,
  );
  return Object.assign(new TimeoutError(), { code, message });
}
