import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { HttpProblem } from './http-problem.mjs';

/**
 * Express middleware that delays and fails a request as its query asks. Conditions travel with each
 * request, so one tab's bad network does not touch another's. Each defaults to 0.
 *
 * - `latency`: milliseconds of delay, half before the work and half after. At most 30,000.
 * - `jitter`: up to this many more milliseconds, at random. At most 30,000.
 * - `throttleRate`: the share, from 0 to 1, that is refused with 429 and `Retry-After: 1`.
 * - `failureRate`: the share of the rest that fails with 503. Four in ten failing writes get a 500.
 */
export function simulatedNetwork(random = Math.random) {
  return async (request, response, next) => {
    const { latency, jitter, failureRate, throttleRate } = conditions.parse(request.query);
    const oneWay = () => sleep((latency + random() * jitter) / 2);

    // The delay has two halves, so that requests can overtake each other, and so can answers.
    const send = response.json.bind(response);
    response.json = (body) => oneWay().then(() => send(body));
    await oneWay();

    if (random() < throttleRate) {
      response.set('Retry-After', '1');
      throw new HttpProblem(429, 'Too many requests.');
    }
    if (random() < failureRate) {
      // `httpBackoff` retries a 503 and not a 500, so some writes fail for good.
      throw request.method === 'GET' || random() < 0.6
        ? new HttpProblem(503, 'The server is unavailable.')
        : new HttpProblem(500, 'The server failed.');
    }
    next();
  };
}

const milliseconds = z.coerce.number().min(0).max(30_000).default(0);
const rate = z.coerce.number().min(0).max(1).default(0);
const conditions = z.object({
  latency: milliseconds,
  jitter: milliseconds,
  failureRate: rate,
  throttleRate: rate,
});
