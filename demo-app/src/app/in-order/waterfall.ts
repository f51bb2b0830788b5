import { AsyncPipe, DecimalPipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, computed, input } from '@angular/core';
import { toObservable, toSignal } from '@angular/core/rxjs-interop';
import { animationFrames, EMPTY, map, switchMap } from 'rxjs';
import { LaneStore, Timing } from './lane.store';

/** A live chart of one lane: a bar for each request, then the order of the results. */
@Component({
  selector: 'demo-waterfall',
  imports: [AsyncPipe, DecimalPipe],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'card stack', role: 'group', '[attr.aria-label]': 'lane().strategy' },
  templateUrl: './waterfall.html',
  styleUrl: './waterfall.css',
})
export class Waterfall {
  readonly lane = input.required<LaneStore>();
  /** The milliseconds that the chart's width stands for. It grows for a lane that takes longer. */
  readonly span = input.required<number>();

  private readonly state = computed(() => this.lane().state());
  private readonly running = computed(() => {
    const { startedAt, timings, results } = this.state();
    return startedAt !== undefined && results.length < timings.length;
  });
  private readonly frameTime = toSignal(
    toObservable(this.running).pipe(
      switchMap((running) => (running ? animationFrames() : EMPTY)),
      map(() => performance.now()),
    ),
    { initialValue: 0 },
  );

  protected readonly elapsed = computed(() => {
    const { startedAt = 0 } = this.state();
    return Math.max(
      this.lane().duration$.signal(),
      this.running() ? this.frameTime() - startedAt : 0,
    );
  });

  protected readonly bars = computed(() => {
    const now = this.elapsed();
    const percent = 100 / Math.max(this.span(), now);
    return this.state().timings.map((timing) => {
      const { number, sent = now, answered = now, settled = now } = timing;
      const ending = this.state().results.find((result) => result.number === number)?.ending;
      return {
        number,
        phase: ending ?? unsettledPhase(timing),
        waiting: sent * percent,
        inFlight: (answered - sent) * percent,
        held: (settled - answered) * percent,
      };
    });
  });
}

function unsettledPhase({ sent, answered }: Timing): string {
  if (sent === undefined) return 'waiting';
  return answered === undefined ? 'in flight' : 'held';
}
