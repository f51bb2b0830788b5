import { accountOf } from '../../server/accounts.mjs';

/**
 * The server's own log of API requests, and a gate that holds chosen ones until a test lets them
 * go. Time is a counter of events, so nothing here depends on the speed of the machine.
 */
export class ApiTraffic {
  private readonly log: Exchange[] = [];
  private readonly held = new Map<Exchange, (error?: unknown) => void>();
  private gate: RegExp | undefined;
  private clock = 0;

  readonly intercept = (request, response, next) => {
    const exchange: Exchange = {
      line: `${request.method} ${request.originalUrl}`,
      path: request.path,
      account: accountOf(request),
      startedAt: ++this.clock,
      endedAt: Infinity,
      outcome: 'open',
    };
    this.log.push(exchange);
    response.on('close', () => {
      this.held.delete(exchange);
      exchange.endedAt = ++this.clock;
      exchange.outcome = response.writableEnded ? response.statusCode : 'aborted';
    });

    if (!this.gate?.test(exchange.line)) return next();
    this.held.set(exchange, next);
  };

  /** Holds later requests whose line, such as `GET /api/orders?page=2`, matches. */
  hold(pattern: RegExp) {
    this.gate = pattern;
  }

  /** Lets the held requests that match go on, or fails them with a status. */
  release(pattern: RegExp, failWith?: number) {
    const matching = [...this.held].filter(([{ line }]) => pattern.test(line));
    if (matching.length === 0) throw new Error(`No held request matches ${pattern}.`);
    for (const [exchange, next] of matching) {
      this.held.delete(exchange);
      next(failWith && Object.assign(new Error('The server failed.'), { status: failWith }));
    }
  }

  stopHolding() {
    this.gate = undefined;
    if (this.held.size > 0) this.release(/./);
  }

  matching(pattern: RegExp) {
    return this.log.filter(({ line }) => pattern.test(line));
  }

  outcomes(pattern: RegExp) {
    return this.matching(pattern).map(({ outcome }) => outcome);
  }
}

export interface Exchange {
  line: string;
  path: string;
  account: string;
  startedAt: number;
  endedAt: number;
  outcome: 'open' | 'aborted' | number;
}

export function mostOpenAtOnce(exchanges: Exchange[]) {
  const openAt = (time: number) =>
    exchanges.filter(({ startedAt, endedAt }) => startedAt <= time && time < endedAt).length;
  return Math.max(0, ...exchanges.map(({ startedAt }) => openAt(startedAt)));
}
