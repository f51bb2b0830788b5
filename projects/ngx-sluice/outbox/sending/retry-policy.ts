import { ɵkindOf as kindOf } from 'ngx-sluice/internal';
import { httpBackoff } from 'ngx-sluice/requests';
import { fromEvent, merge, type Observable } from 'rxjs';

export type Verdict = 'retry' | 'pause' | 'fail';

type Delay = (error: unknown, retryNumber: number) => Observable<unknown>;

export function defaultVerdict(error: unknown): Verdict {
  const kind = kindOf(error);
  // `onLine` can be wrong, so it decides only where the error says nothing.
  if (kind === 'unknown') return navigator.onLine === false ? 'retry' : 'fail';
  return kind === 'final' ? 'fail' : kind === 'signIn' ? 'pause' : 'retry';
}

/** Emits when the next attempt is due, or the browser comes online. */
export function backOff(error: unknown, retryNumber: number): Observable<unknown> {
  // Whatever the error was, it now counts as one that passes, and keeps only its `Retry-After`.
  const wait$ = (httpBackoff().delay as Delay)({ status: 503, cause: error }, retryNumber);
  return merge(wait$, fromEvent(window, 'online'));
}
