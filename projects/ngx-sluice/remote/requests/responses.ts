import { SluiceError } from 'ngx-sluice';
import { type ObservableInput, of } from 'rxjs';
import { NO_ANSWER, RESPONSE_NOT_OK } from '../error-codes';

/**
 * What a handler's value holds: the body of `fetch`'s `Response` or of an `HttpResponse`, and else the
 * value itself. A body that is not JSON counts as none.
 */
export function bodyOf(subject: string, value: unknown): ObservableInput<unknown> {
  if (!isResponse(value)) return of(value);
  if (typeof value.text !== 'function') return of(value.body);
  // A body that breaks off is a failure, so `json`, which would not say which it was, will not do.
  const body = value.bodyUsed ? Promise.resolve(undefined) : value.text().then(parse);
  if (value.ok) return body;
  return body.catch(() => undefined).then((error) => Promise.reject(notOk(subject, value, error)));
}

export function noAnswer(subject: string): SluiceError {
  return new SluiceError(
    NO_ANSWER,
    `${subject}:`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      'the handler completed without a value. Let errors through: do not turn them into EMPTY.',
  );
}

/** By shape, as a record may well have a field named `ok` or `status`, but hardly `headers.get`. */
function isResponse(value: unknown): value is Response {
  const { ok, headers } = Object(value) as Partial<Response>;
  return typeof ok === 'boolean' && typeof headers?.get === 'function';
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** In the shape of `HttpErrorResponse`, so that `httpBackoff` and users' handlers serve both. */
function notOk(subject: string, response: Response, error: unknown): Error {
  const { status, statusText, headers, url } = response;
  const failure = new SluiceError(
    RESPONSE_NOT_OK,
    `${subject}: status ${status}`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) && 'is a failure. Its body is in "error".',
    { cause: response },
  );
  return Object.assign(failure, {
    name: 'HttpErrorResponse',
    status,
    statusText,
    headers,
    url,
    error,
  });
}
