import { HttpClient } from '@angular/common/http';
import { inject } from '@angular/core';
import { Effect, EffectStrategy, Store } from 'ngx-sluice';
import { Observable, tap } from 'rxjs';
import { PlannedRequest } from './request-plan';

/** Sends a plan of requests under one strategy, and notes when each reaches each phase. */
export class LaneStore extends Store<LaneState> {
  private readonly http = inject(HttpClient);
  private readonly load: Effect<PlannedRequest, string>;

  readonly results$ = this.select('results');
  /** The milliseconds from the start to the last thing that happened. */
  readonly duration$ = this.select(this.select('timings'), (timings) =>
    Math.max(...timings.map(({ sent, answered, settled }) => settled ?? answered ?? sent ?? 0)),
  );

  constructor(
    readonly strategy: EffectStrategy,
    concurrency: number,
    private readonly plan: readonly PlannedRequest[],
  ) {
    const timings = plan.map(({ number }) => ({ number }));
    super({ timings, results: [] }, { name: `lane ${strategy}`, freeze: 'strict' });

    // #region lane
    this.load = this.effect((request: PlannedRequest) => this.send(request), {
      strategy, // 'concat', 'merge' or 'concatEager': the lanes differ in nothing else
      concurrency,
      reduce: (state, _answer, request) => settle(state, request, 'applied'),
      onError: (_error, request) => this.setState((state) => settle(state, request, 'failed')),
    });
    // #endregion
  }

  /** Makes every call at once, and resolves when all have settled. */
  async run(): Promise<void> {
    this.patchState({ startedAt: performance.now() }, 'start');
    await Promise.all(this.plan.map((request) => this.load(request).outcome));
  }

  private send({ number, latency, fails }: PlannedRequest): Observable<string> {
    const note = (moment: Moment) => () =>
      this.setState((state) => stamp(state, number, moment), `${moment} ${number}`);
    const params = { lane: this.strategy, latency, failureRate: Number(fails) };
    return this.http
      .get<string>(`api/echo/${number}`, { params })
      .pipe(tap({ subscribe: note('sent'), next: note('answered'), error: note('answered') }));
  }
}

type Moment = 'sent' | 'answered' | 'settled';
type Ending = 'applied' | 'failed';

/** Moments are in milliseconds since the lane started. */
export interface Timing extends Partial<Record<Moment, number>> {
  readonly number: number;
}

interface LaneState {
  readonly startedAt?: number;
  readonly timings: readonly Timing[];
  readonly results: readonly { readonly number: number; readonly ending: Ending }[];
}

function settle(state: LaneState, { number }: PlannedRequest, ending: Ending): LaneState {
  return { ...stamp(state, number, 'settled'), results: [...state.results, { number, ending }] };
}

function stamp(state: LaneState, number: number, moment: Moment): LaneState {
  const elapsed = performance.now() - (state.startedAt ?? 0);
  const timings = state.timings.map((timing) =>
    timing.number === number ? { ...timing, [moment]: elapsed } : timing,
  );
  return { ...state, timings };
}
