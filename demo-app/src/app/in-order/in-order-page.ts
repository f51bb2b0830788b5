import {
  ChangeDetectionStrategy,
  Component,
  computed,
  inject,
  Injector,
  runInInjectionContext,
  signal,
} from '@angular/core';
import { FormsModule } from '@angular/forms';
import { Collector, EffectStrategy, injectCollector } from 'ngx-sluice';
import { concatMap, from } from 'rxjs';
import { CodePanel } from '../code-panel/code-panel';
import { LaneStore } from './lane.store';
import { planRequests } from './request-plan';
import { Waterfall } from './waterfall';

@Component({
  selector: 'demo-in-order-page',
  imports: [CodePanel, FormsModule, Waterfall],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'page' },
  templateUrl: './in-order-page.html',
  styleUrl: './in-order-page.css',
})
export class InOrderPage {
  private readonly injector = inject(Injector);
  private readonly collector = injectCollector();

  protected readonly concurrency = signal(4);
  protected readonly latency = signal(300);
  protected readonly failures = signal(0);

  protected readonly lanes = signal<{ store: LaneStore; summary: string }[]>([]);
  private readonly plannedTime = signal(0);
  /** All three charts share the scale of the slowest lane. */
  protected readonly span = computed(() =>
    Math.max(this.plannedTime(), ...this.lanes().map(({ store }) => store.duration$.signal())),
  );

  constructor() {
    this.run();
  }

  protected run(): void {
    const plan = planRequests(this.latency(), this.failures());
    const lanes = runInInjectionContext(this.injector, () =>
      strategies.map(([strategy, summary]) => ({
        store: new LaneStore(strategy, this.concurrency(), plan),
        summary,
      })),
    );
    this.lanes.set(lanes);
    this.plannedTime.set(plan.reduce((sum, { latency }) => sum + latency, 0));

    // Setting the key ends the previous run, and with it any request still open.
    const run = Collector.of(
      ...lanes.map(
        ({ store }) =>
          () =>
            store.destroy(),
      ),
    );
    this.collector.set('run', run);
    // The lanes take turns: together they would queue for the browser's six connections.
    run.add(
      from(lanes)
        .pipe(concatMap(({ store }) => store.run()))
        .subscribe(),
    );
  }
}

const strategies: [EffectStrategy, string][] = [
  ['concat', 'In order, but one request at a time.'],
  ['merge', 'Fast, but results land as they arrive.'],
  ['concatEager', 'Fast and in order. This is the default.'],
];
