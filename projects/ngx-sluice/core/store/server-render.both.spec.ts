import { HttpErrorResponse } from '@angular/common/http';
import { Component, destroyPlatform, inject, Injectable } from '@angular/core';
import { provideZoneChangeDetection } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { bootstrapApplication } from '@angular/platform-browser';
import { provideServerRendering, renderApplication } from '@angular/platform-server';
import { provideRouter, RouterOutlet } from '@angular/router';
import { httpBackoff, RequestCache } from 'ngx-sluice/requests';
import { defer, finalize, map, retry, throwError, timer } from 'rxjs';
import { injectCollector } from '../collector/inject-collector';
import { Store } from './store';

// Converted to CommonJS for Jest, Angular's server takes this whole module for its default export.
jest.mock(
  '../../../../node_modules/@angular/platform-server/third_party/domino/bundled-domino.mjs',
  () =>
    jest.requireActual(
      '../../../../node_modules/@angular/platform-server/third_party/domino/bundled-domino.mjs',
    ).default,
);

let polls = 0;
function poll(text: string) {
  polls++;
  return timer(5, 60_000).pipe(
    map(() => text),
    finalize(() => polls--),
  );
}

@Injectable()
class PriceStore extends Store<{ price: string }> {
  readonly price$ = this.select('price', { share: { resetOnRefCountZero: 60_000 } });
  readonly follow = this.effect(() => poll('polled'), { reduce: (_, price) => ({ price }) });

  constructor() {
    super({ price: 'none' });
    this.price$.subscribe().unsubscribe();
    this.follow();
  }
}

@Injectable()
class Catalogue {
  #attempts = 0;
  readonly #flaky$ = defer(() =>
    this.#attempts++ ? poll('cached') : throwError(() => new HttpErrorResponse({ status: 503 })),
  );
  readonly cache = new RequestCache(
    () => this.#flaky$.pipe(retry(httpBackoff({ baseDelay: 20 }))),
    { waitOnServer: true },
  );
}

@Injectable()
class Ticker {
  readonly collector = injectCollector().add(() => polls--);

  constructor() {
    polls++;
  }
}

@Component({ selector: 'app-ticker', template: '<p>{{ ticker.collector.size }}</p>' })
class TickerPage {
  readonly ticker = inject(Ticker);
}

@Component({ selector: 'app-price', template: '<p>{{ store.price$.signal() }}</p>' })
class PricePage {
  readonly store = inject(PriceStore);
}

@Component({ selector: 'app-item', template: '<p>{{ item()?.value ?? "Loading" }}</p>' })
class ItemPage {
  readonly item = toSignal(inject(Catalogue).cache.watch(1));

  constructor() {
    // A watcher that nothing ends but the cache.
    inject(Catalogue).cache.watch(1).subscribe();
  }
}

@Component({ selector: 'app-root', imports: [RouterOutlet], template: '<router-outlet />' })
class App {}

async function render(url: string) {
  const providers = [
    'Zone' in globalThis ? provideZoneChangeDetection() : [],
    provideServerRendering(),
    provideRouter([
      { path: 'price', component: PricePage, providers: [PriceStore] },
      { path: 'ticker', component: TickerPage, providers: [Ticker] },
      { path: 'item', component: ItemPage, providers: [Catalogue] },
    ]),
  ];
  const html = await renderApplication(
    (context) => bootstrapApplication(App, { providers }, context),
    { document: '<app-root></app-root>', url },
  );
  return /<p>(.*)<\/p>/.exec(html)![1];
}

beforeAll(() => {
  destroyPlatform();
  // Each render announces development mode.
  jest.spyOn(console, 'log').mockImplementation();
});

it.each([
  ['a polling store', '/price', 'polled'],
  ['a service with a collector', '/ticker', '1'],
  ['a cache that is refused once, and then polls', '/item', 'cached'],
])("renders the first value of %s in a route's providers, and ends it", async (_, url, text) => {
  for (let round = 0; round < 5; round++) expect(await render(url)).toBe(text);
  expect(polls).toBe(0);
});
