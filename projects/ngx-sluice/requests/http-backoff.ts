import { checkOption } from 'ngx-sluice';
import {
  ɵbackOff as backOff,
  ɵBASE_DELAY as BASE_DELAY,
  ɵkindOf as kindOf,
  ɵMAX_DELAY as MAX_DELAY,
  ɵrequestedDelay as requestedDelay,
} from 'ngx-sluice/internal';
import { RetryConfig, throwError } from 'rxjs';
import { checkSwitch } from './check-switch';

/**
 * A configuration for RxJS's `retry`, or an effect's `retry` option, that repeats a request after a temporary
 * failure: no answer, or status 408, 425, 429, 502 to 504, 520 to 527 or 530. It reads the status from the
 * error, its `response` or its `cause`, so it also serves axios, ky and interceptors that wrap errors. Any
 * other error goes straight through.
 *
 * The delay doubles with each retry. Each wait is a random time between half and all of it, so that clients
 * do not return together. A `Retry-After` header, in seconds or as a date, replaces the wait, even above
 * `maxDelay`, up to 24.8 days. One that asks for less than `baseDelay` does not shorten the wait.
 *
 * @example
 * http.get<Order[]>('/api/orders').pipe(retry(httpBackoff({ count: 5 })));
 */
export function httpBackoff(options: HttpBackoffOptions = {}): RetryConfig {
  const {
    count = 3,
    baseDelay = BASE_DELAY,
    maxDelay = MAX_DELAY,
    timeouts,
    maxRetryAfter = Infinity,
  } = options;
  checkOption('httpBackoff', 'count', count, 'count');
  checkOption('httpBackoff', 'baseDelay', baseDelay, 'duration');
  checkOption('httpBackoff', 'maxDelay', maxDelay, 'duration');
  checkOption('httpBackoff', 'maxRetryAfter', maxRetryAfter, 'duration');
  checkSwitch('httpBackoff', 'timeouts', timeouts);

  return {
    count,
    delay(error: unknown, retryNumber) {
      const kind = kindOf(error);
      const mayPass = kind === 'transient' || (timeouts && kind === 'timeout');
      return mayPass && requestedDelay(error) <= maxRetryAfter
        ? backOff(error, retryNumber, baseDelay, maxDelay)
        : throwError(() => error);
    },
  };
}

/**
 * How often and how patiently `httpBackoff` retries.
 *
 * @example
 * const patient: HttpBackoffOptions = { count: 8, baseDelay: 1_000, maxDelay: 60_000 };
 */
export interface HttpBackoffOptions {
  /** Retries after the first attempt. Default: 3. */
  readonly count?: number;
  /** The longest first wait in ms, doubled for each retry. Jitter takes off up to half. Default: 500. */
  readonly baseDelay?: number;
  /** Where the doubling stops, in ms. It does not shorten a `Retry-After`. Default: 30,000. */
  readonly maxDelay?: number;
  /** Whether to retry a `TimeoutError` too, such as that of an effect's `timeout`. Default: `false`. */
  readonly timeouts?: boolean;
  /** A `Retry-After` of more ms than this fails at once. Default: `Infinity`. */
  readonly maxRetryAfter?: number;
}
