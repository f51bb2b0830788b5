import { httpBackoff } from 'ngx-sluice/requests';
import { forkJoin, from, fromEvent, merge, type Observable, timer } from 'rxjs';

export type Verdict = 'retry' | 'pause' | 'fail';

/** Keeps a server that always says `Retry-After: 0` from being asked without a break. */
const LEAST_WAIT_MS = 100;

type Delay = (error: unknown, retryNumber: number) => Observable<unknown>;

export function defaultVerdict(error: unknown): Verdict {
  if (navigator.onLine === false || isUnansweredFetch(error) || wouldBackOff(error)) return 'retry';
  return (error as { status?: number } | undefined)?.status === 401 ? 'pause' : 'fail';
}

/** Emits when the next attempt is due, or the browser comes online. */
export function backOff(error: unknown, retryNumber: number): Observable<unknown> {
  // Whatever the error was, it now counts as one that passes, and keeps only its `Retry-After`.
  const { headers } = Object(error) as { headers?: { get?: unknown } };
  const passing = {
    name: 'HttpErrorResponse',
    status: 0,
    headers: headers?.get ? headers : new Map(),
  };
  const wait$ = forkJoin([delayOf()(passing, retryNumber), timer(LEAST_WAIT_MS)]);
  return merge(wait$, fromEvent(window, 'online'));
}

function delayOf(): Delay {
  return httpBackoff({ timeouts: true }).delay as Delay;
}

/** `httpBackoff` has no test of its own to ask, and errors at once for what it would not retry. */
function wouldBackOff(error: unknown): boolean {
  let isRefused = false;
  from(delayOf()(error, 1))
    .subscribe({ error: () => (isRefused = true) })
    .unsubscribe();
  return !isRefused;
}

/** `fetch`'s form of status 0. Only its text, which differs by browser, tells it from a bug. */
function isUnansweredFetch(error: unknown): boolean {
  const { name, message } = Object(error) as Partial<Error>;
  return (
    name === 'TypeError' &&
    /failed to fetch|fetch failed|network ?error|load failed|network connection|input stream|terminated/i.test(
      `${message}`,
    )
  );
}
