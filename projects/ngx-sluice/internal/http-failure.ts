import { ANSWER_IS_PAGE, BROKEN_ANSWER } from './error-codes';
import { hasCode } from './has-code';

// Reads the errors of HTTP clients by their shape, since importing a client's class would bundle it.

/**
 * What a failed request means for the next one.
 *
 * - `transient`: there was no answer, or a status that asks for another attempt.
 * - `timeout`: the client gave up waiting.
 * - `signIn`: a 401, or a page where an answer belongs.
 * - `final`: any other status.
 * - `unknown`: the error says nothing of HTTP. It may be a bug, or hide any of the above.
 */
type FailureKind = 'transient' | 'timeout' | 'signIn' | 'final' | 'unknown';

type Cause = Readonly<Record<string, unknown>>;

/** Ends a chain of causes that is a circle. */
const MAX_CAUSES = 16;

/** The error, its `response`, and the same of its chain of `cause`s, outermost first. */
export function causesOf(error: unknown): Cause[] {
  const causes = [error];
  for (const cause of causes) {
    const { response, cause: inner } = Object(cause) as Cause;
    if (causes.length < MAX_CAUSES) causes.push(...[response, inner].filter(Boolean));
  }
  return causes.map(Object);
}

/** The HTTP status, which is 0 where a client says that there was no answer. */
export function statusOf(error: unknown): number | undefined {
  return causesOf(error)
    .map(({ status }) => status)
    .find(
      (status): status is number => status === 0 || (typeof status === 'number' && status > 99),
    );
}

export function headerOf(error: unknown, name: string): string {
  const values = causesOf(error).map(({ headers }) =>
    (headers as Headers | undefined)?.get?.(name),
  );
  return `${values.find(Boolean) ?? ''}`.trim();
}

/** What the server said, where the client has read it. */
export function bodyOf(error: unknown): unknown {
  return causesOf(error)
    .map((cause) => cause['error' in cause ? 'error' : 'data'])
    .find((body) => body !== undefined);
}

/** Whether the request may have been carried out. Only a refusal proves that it was not. */
export function isInDoubt(error: unknown): boolean {
  const status = statusOf(error) ?? 0;
  return status < 400 || status > 499;
}

export function kindOf(error: unknown): FailureKind {
  const causes = causesOf(error);
  const status = statusOf(error);
  const isCausedBy = (code: number): boolean => causes.some((cause) => hasCode(cause, code));
  if (status === 401) return 'signIn';
  if (status && status >= 300) return isTransient(status) ? 'transient' : 'final';
  if (isCausedBy(ANSWER_IS_PAGE)) return 'signIn';
  if (status === 0 || isCausedBy(BROKEN_ANSWER)) return 'transient';
  // A body may stall or break off after its 2xx.
  if (causes.some(isTimeout)) return 'timeout';
  if (causes.some(isUnanswered)) return 'transient';
  return status ? 'final' : 'unknown';
}

/** 520 to 527 and 530 are Cloudflare's, for an origin that it cannot reach. */
function isTransient(status: number): boolean {
  return [408, 425, 429, 502, 503, 504, 530].includes(status) || (status >= 520 && status <= 527);
}

/** RxJS, `AbortSignal.timeout` and ky share the name. The codes are axios's. */
function isTimeout({ name, code }: Cause): boolean {
  return name === 'TimeoutError' || code === 'ECONNABORTED' || code === 'ETIMEDOUT';
}

/** Only its text, which differs by browser, tells `fetch`'s network error from a bug. */
function isUnanswered({ name, message, code, isAxiosError, request }: Cause): boolean {
  if (isAxiosError) return !!request && code !== 'ERR_CANCELED';
  return (
    name === 'TypeError' &&
    /failed to fetch|fetch failed|network ?error|load failed|network connection|input stream|terminated/i.test(
      `${message}`,
    )
  );
}
