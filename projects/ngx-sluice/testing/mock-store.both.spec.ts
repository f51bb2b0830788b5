import { HttpClient, provideHttpClient } from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import { Component, Inject, inject, Injectable, InjectionToken, Provider } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { Store } from 'ngx-sluice';
import { of } from 'rxjs';
import { effectCalls, provideMockStore } from './mock-store';
import { record } from './record';

const BASE_URL = new InjectionToken('base URL', { factory: () => '/api' });
const callback = jest.fn();

@Injectable({ providedIn: 'root' })
class OrdersStore extends Store<{ orders: string[]; page: number }> {
  readonly #http = inject(HttpClient);
  readonly count$ = this.select(({ orders }) => orders.length);
  readonly load = this.effect((page: number) => this.#http.get(`${this.baseUrl}/${page}`));
  readonly add = this.effect((order: string) => of(order), {
    key: (order) => order,
    strategy: 'exhaust',
    optimistic: callback,
    reduce: callback,
    onResult: callback,
  });

  // eslint-disable-next-line @angular-eslint/prefer-inject -- constructor injection is under test
  constructor(@Inject(BASE_URL) readonly baseUrl: string) {
    super({ orders: [], page: 1 });
    this.load(this.snapshot.page);
  }
}

@Injectable({ providedIn: 'root' })
class OtherStore extends Store<{ done: boolean }> {
  readonly finish = this.effect(() => of(true), { reduce: (_, done) => ({ done }) });

  constructor() {
    super({ done: false });
  }
}

@Component({ template: '{{ store.count$.signal() }}', providers: [OrdersStore] })
class Board {
  readonly store = inject(OrdersStore);
}

function configure(...providers: Provider[]) {
  TestBed.configureTestingModule({
    providers: [provideHttpClient(), provideHttpClientTesting(), providers],
  });
}

it('has real selectors and writes, over the initial state with the given keys', () => {
  configure(provideMockStore(OrdersStore, { state: { orders: ['a'] } }));
  const store = TestBed.inject(OrdersStore);
  const count = record(store.count$);
  expect(store.snapshot).toEqual({ orders: ['a'], page: 1 });
  store.patchState({ orders: [] });
  expect(count.values).toEqual([1, 0]);
});

it('records the calls of each effect, and runs nothing', async () => {
  configure(provideMockStore(OrdersStore));
  const store = TestBed.inject(OrdersStore);
  const { outcome } = store.add('a');
  store.add.connect(of('a', 'b'));
  expect(effectCalls(store.add)).toEqual(['a', 'a', 'b']);
  expect(await outcome).toEqual({ status: 'empty' });
  expect([store.add.status().pending, store.add.statusOf('a').value.pending]).toEqual([0, 0]);
  expect(callback).not.toHaveBeenCalled();
  expect(store.snapshot).toEqual({ orders: [], page: 1 });
});

it('injects as usual, and mocks an effect that the constructor calls', () => {
  configure(provideMockStore(OrdersStore, { state: { page: 5 } }));
  const store = TestBed.inject(OrdersStore);
  expect([store.baseUrl, effectCalls(store.load)]).toEqual(['/api', [5]]);
  expect(TestBed.inject(HttpTestingController).match(() => true)).toEqual([]);
});

it('mocks a store that a component provides for itself, with its own calls and lifetime', () => {
  configure(provideMockStore(OrdersStore, { state: { orders: ['a', 'b'] } }));
  const [first, second] = [TestBed.createComponent(Board), TestBed.createComponent(Board)];
  second.detectChanges();
  expect(second.nativeElement.textContent).toBe('2');
  const stores = [first, second].map(({ componentInstance }) => componentInstance.store);
  stores[0].load(2);
  first.destroy();
  expect(stores.map(({ load }) => effectCalls(load))).toEqual([[1, 2], [1]]);
  expect(stores.map(({ destroyed }) => destroyed)).toEqual([true, false]);
});

it('leaves other stores real, and says so when asked for their calls', () => {
  configure(provideMockStore(OrdersStore));
  const other = TestBed.inject(OtherStore);
  other.finish();
  expect(other.snapshot).toEqual({ done: true });
  expect(() => effectCalls(other.finish)).toThrow(/SLUICE071/);
});

it('leaves the class real for the next test', () => {
  configure();
  TestBed.inject(OrdersStore);
  expect(TestBed.inject(HttpTestingController).match('/api/1')).toHaveLength(1);
});

it('mocks several classes, and lets a later provider override the state', () => {
  configure(
    provideMockStore(OtherStore),
    provideMockStore(OrdersStore, { state: { page: 2 } }),
    provideMockStore(OrdersStore, { state: { page: 3 } }),
  );
  expect(effectCalls(TestBed.inject(OrdersStore).load)).toEqual([3]);
  expect(effectCalls(TestBed.inject(OtherStore).finish)).toEqual([]);
});

it.each([Board, undefined])('refuses %p, which is no store', (type) => {
  expect(() => provideMockStore(type as never)).toThrow(/SLUICE007.*provideMockStore/);
});
