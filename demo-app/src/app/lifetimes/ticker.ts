import { AsyncPipe, CurrencyPipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, inject, signal } from '@angular/core';
import { addTo, injectCollector } from 'ngx-sluice';
import { fromEvent, interval } from 'rxjs';
import { TickerStore } from './ticker.store';

/** Owns a store, a stream, requests, a timer and a listener, and has no `ngOnDestroy`. */
@Component({
  selector: 'demo-ticker',
  imports: [AsyncPipe, CurrencyPipe],
  providers: [TickerStore],
  changeDetection: ChangeDetectionStrategy.OnPush,
  styleUrl: './ticker.css',
  template: `
    <div class="row spread">
      @let stream = (store.stream$ | async)!;
      <span class="chip" [class]="tones[stream]" role="status">Stream {{ stream }}</span>
      <span class="note">Mounted for {{ seconds() }} s · clicks: {{ clicks() }}</span>
    </div>
    <ol aria-label="Latest orders">
      @for (order of store.orders$ | async; track order.number) {
        <li>
          <span class="note">#{{ order.number }}</span>
          <span class="customer">{{ order.customer }}</span>
          @if (order.price; as price) {
            <span>{{ price | currency: 'EUR' }}</span>
          } @else {
            <span class="note">quoting…</span>
          }
        </li>
      } @empty {
        <li class="note">The stream runs in one tab at a time.</li>
      }
    </ol>
  `,
})
export class Ticker {
  protected readonly tones = { waiting: 'idle', live: '', failed: 'bad', completed: 'good' };
  protected readonly seconds = signal(0);
  protected readonly clicks = signal(0);

  // #region component
  // The component provides the store, so both end with it.
  readonly store = inject(TickerStore);
  readonly collector = injectCollector();

  constructor() {
    interval(1000)
      .pipe(addTo(this.collector))
      .subscribe((tick) => this.seconds.set(tick + 1));

    const clicks = fromEvent(document, 'click').subscribe(() => {
      this.clicks.update((count) => count + 1);
    });
    this.collector.add(clicks);
  }
  // #endregion
}
