import {
  ChangeDetectionStrategy,
  Component,
  inject,
  linkedSignal,
  signal,
  viewChild,
} from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { storeHandle } from 'ngx-sluice';
import { catchError, exhaustMap, interval, map, of, timer } from 'rxjs';
import { CodePanel } from '../code-panel/code-panel';
import { Ending, FeedApi } from './feed-api';
import { Ticker } from './ticker';

@Component({
  selector: 'demo-lifetimes-page',
  imports: [CodePanel, Ticker],
  providers: [FeedApi],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'page' },
  templateUrl: './lifetimes-page.html',
  styleUrl: './lifetimes-page.css',
})
export class LifetimesPage {
  private readonly api = inject(FeedApi);

  protected readonly mounted = signal(true);

  private readonly ticker = viewChild(Ticker);
  // Kept after the unmount, so that the zeros on the page are read from the destroyed ticker.
  private readonly lastTicker = linkedSignal<Ticker | undefined, Ticker | undefined>({
    source: this.ticker,
    computation: (ticker, previous) => ticker ?? previous?.value,
  });

  protected readonly inBrowser = toSignal(
    interval(100).pipe(
      map(() => this.lastTicker()),
      map(
        (ticker) =>
          ticker && {
            subscriptions: storeHandle(ticker.store).openSubscriptions,
            members: ticker.collector.size,
          },
      ),
    ),
  );

  protected readonly onServer = toSignal(
    timer(0, 300).pipe(exhaustMap(() => this.api.activity().pipe(catchError(() => of(undefined))))),
  );

  protected endStream(how: Ending): void {
    this.api.end(how).subscribe();
  }
}
