import { type Observable, timer } from 'rxjs';
import { MAX_TIMER_DELAY } from './background-timer';
import { headerOf } from './http-failure';

export const BASE_DELAY = 500;
export const MAX_DELAY = 30_000;

/** Emits when a request that failed with `error` may be repeated: as `Retry-After` asks, or after a growing, jittered delay. */
export function backOff(
  error: unknown,
  retryNumber: number,
  baseDelay = BASE_DELAY,
  maxDelay = MAX_DELAY,
): Observable<unknown> {
  const requested = requestedDelay(error);
  // Doubling overflows in the end, and zero times Infinity is NaN.
  const ceiling = baseDelay && Math.min(baseDelay * 2 ** (retryNumber - 1), maxDelay);
  // A server that asks for no wait, or for a time that this clock has passed, must not be flooded.
  const least = requested && requested >= baseDelay ? 0 : (ceiling * (1 + Math.random())) / 2;
  return timer(Math.min(Math.max(requested, least), MAX_TIMER_DELAY));
}

/** The wait in ms that a well-formed `Retry-After` header asks for, or else 0. */
export function requestedDelay(error: unknown): number {
  const header = headerOf(error, 'Retry-After');
  if (/^\d+(\.\d+)?$/.test(header)) return Number(header) * 1000;
  // The server's clock, where the browser may read it, since the user's may be wrong.
  const now = timeOf(headerOf(error, 'Date')) || Date.now();
  return Math.max(0, timeOf(header) - now) || 0;
}

function timeOf(header: string): number {
  // Date.parse finds a date even in "-5", so ask for the weekday that starts every HTTP date.
  if (!/^(Mon|Tue|Wed|Thu|Fri|Sat|Sun)/.test(header)) return NaN;
  // The oldest form of HTTP date is in GMT without saying so.
  return Date.parse(header.replace(/ \d{4}$/, '$& GMT'));
}
