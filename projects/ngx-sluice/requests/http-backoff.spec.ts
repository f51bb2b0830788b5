import { HttpErrorResponse, HttpHeaders } from '@angular/common/http';
import { Store } from 'ngx-sluice';
import { controlledRequests, record } from 'ngx-sluice/testing';
import { retry } from 'rxjs';
import { httpBackoff, HttpBackoffOptions } from './http-backoff';

function response(status: number, retryAfter?: string) {
  const headers = new HttpHeaders(retryAfter === undefined ? {} : { 'Retry-After': retryAfter });
  return new HttpErrorResponse({ status, headers });
}

/** Fails each attempt with `error`, and returns the waits between the attempts. */
function waitsAfter(error: unknown, options?: HttpBackoffOptions) {
  const api = controlledRequests();
  const result = record(api().pipe(retry(httpBackoff(options))));
  const waits: number[] = [];
  for (api.open[0].fail(error); !result.error; api.open[0].fail(error)) {
    const start = Date.now();
    jest.advanceTimersToNextTimer();
    waits.push(Date.now() - start);
  }
  expect(result.error).toBe(error);
  return waits;
}

beforeEach(() => {
  jest.useFakeTimers({ now: Date.UTC(2030, 0, 1) });
  jest.spyOn(Math, 'random').mockReturnValue(0);
});
afterEach(() => {
  jest.useRealTimers();
  jest.restoreAllMocks();
});

it('retries the statuses that pass, and no other', () => {
  const statuses = Array.from({ length: 600 }, (_, status) => status);
  const retried = statuses.filter((status) => waitsAfter(response(status, '1')).length > 0);
  expect(retried).toEqual([
    0, 408, 425, 429, 502, 503, 504, 520, 521, 522, 523, 524, 525, 526, 527, 530,
  ]);
});

const circle = new Error('bug');
circle.cause = circle;

it.each([
  { status: 503 },
  { response: { status: 503 } },
  new Error('Wrapped', { cause: new Error('Twice', { cause: response(503) }) }),
  new TypeError('Failed to fetch'),
  new TypeError('NetworkError when attempting to fetch resource.'),
  new Error('Wrapped', { cause: new TypeError('Load failed') }),
  Object.assign(new TypeError('terminated'), { status: 200 }),
  { status: 14, cause: response(503) },
  { isAxiosError: true, code: 'ERR_NETWORK', request: {} },
])('finds the failure in the error of any client: %#', (error) => {
  expect(waitsAfter(error)).toHaveLength(3);
});

it('keeps its own pace when Retry-After asks for less than the first wait', () => {
  for (const header of ['0', '0.01', 'Mon, 31 Dec 2029 23:58:00 GMT'])
    expect(waitsAfter(response(503, header))).toEqual([250, 500, 1000]);
});

it("measures a date from the server's clock, where it is told", () => {
  const headers = new HttpHeaders({
    Date: 'Mon, 31 Dec 2029 23:58:00 GMT',
    'Retry-After': 'Mon, 31 Dec 2029 23:58:30 GMT',
  });
  expect(waitsAfter(new HttpErrorResponse({ status: 503, headers }), { count: 1 })).toEqual([
    30_000,
  ]);
});

it.each([
  new Error('bug'),
  new TypeError('x is not a function'),
  new Error('Failed to fetch the settings'),
  circle,
  { status: 14 },
  { status: 422, cause: response(503) },
  { isAxiosError: true, code: 'ERR_CANCELED', request: {} },
])('does not retry %p', (error) => {
  expect(waitsAfter(error)).toEqual([]);
});

it.each([
  new DOMException('Too slow', 'TimeoutError'),
  new Error('Wrapped', { cause: { name: 'TimeoutError' } }),
  { isAxiosError: true, code: 'ECONNABORTED', request: {} },
  { isAxiosError: true, code: 'ETIMEDOUT', request: {} },
])("retries any client's timeout only if it is told to: %#", (error) => {
  const retries = [false, true].map((timeouts) => waitsAfter(error, { timeouts }).length);
  expect(retries).toEqual([0, 3]);
});

it('retries three times by default, between half and all of a doubling delay', () => {
  expect(waitsAfter(response(503))).toEqual([250, 500, 1000]);
  jest.mocked(Math.random).mockReturnValue(1);
  expect(waitsAfter(response(503))).toEqual([500, 1000, 2000]);
  expect(waitsAfter(response(503), { count: 8 }).at(-1)).toBe(30_000);
});

it('obeys count, baseDelay and maxDelay', () => {
  expect(waitsAfter(response(0), { count: 4, baseDelay: 20, maxDelay: 60 })).toEqual([
    10, 20, 30, 30,
  ]);
  expect(waitsAfter(response(0), { count: 0 })).toEqual([]);
});

it.each([
  ['120', 120_000],
  [' 1.5 ', 1500],
  ['Tue, 01 Jan 2030 00:01:00 GMT', 60_000],
  ['Tuesday, 01-Jan-30 00:01:00 GMT', 60_000],
  ['Tue Jan  1 00:01:00 2030', 60_000],
  ['99999999999', 2 ** 31 - 1],
])('waits as Retry-After: %s asks, even beyond maxDelay', (header, ms) => {
  expect(waitsAfter(response(429, header), { count: 1, maxDelay: 1000 })).toEqual([ms]);
});

it.each(['', '-5', 'soon', 'Monday week', '1 2'])(
  'backs off as usual after Retry-After: %p',
  (header) => {
    expect(waitsAfter(response(429, header), { count: 1 })).toEqual([250]);
  },
);

it('delivers a late success, and stops waiting on unsubscribe', () => {
  const api = controlledRequests<void, string>();
  const request$ = api().pipe(retry(httpBackoff()));
  const [patient, impatient] = [record(request$), record(request$)];
  api.open.forEach((call) => call.fail(response(503)));
  impatient.stop();
  jest.runAllTimers();
  api.calls[2].answer('ok');
  expect([patient.values, api.calls.length]).toEqual([['ok'], 3]);
});

it.each([
  ['count', -1],
  ['count', 0.5],
  ['baseDelay', -1],
  ['maxDelay', NaN],
])('refuses %s: %d by name', (option, value) => {
  expect(() => httpBackoff({ [option]: value })).toThrow(
    new RegExp(`SLUICE001.*httpBackoff.*${option}`),
  );
});

it("retries an effect's timeout only when asked to", () => {
  const attempts = [false, true].map((timeouts) => {
    const api = controlledRequests();
    const options = { timeout: 100, retry: httpBackoff({ timeouts }), onError: jest.fn() };
    new Store({}).effect(() => api(), options)();
    jest.runAllTimers();
    expect(options.onError.mock.calls[0][0].name).toBe('TimeoutError');
    return api.calls.length;
  });
  expect(attempts).toEqual([1, 4]);
});

it('fails at once when Retry-After is above maxRetryAfter', () => {
  expect(waitsAfter(response(503, '5'), { maxRetryAfter: 5_000, count: 1 })).toEqual([5_000]);
  expect(waitsAfter(response(503, '6'), { maxRetryAfter: 5_000 })).toEqual([]);
});

it.each([{ timeouts: 1 }, { maxRetryAfter: -1 }])('names the bad option in %p', (options) => {
  expect(() => httpBackoff(options as never)).toThrow(`httpBackoff: ${Object.keys(options)}`);
});
