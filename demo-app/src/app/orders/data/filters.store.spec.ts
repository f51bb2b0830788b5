import { TestBed } from '@angular/core/testing';
import { entities } from 'ngx-sluice/entities';
import { provideMockStore, provideSluiceTesting, record } from 'ngx-sluice/testing';
import { anOrder } from '../spec-support/an-order';
import { FiltersStore } from './filters.store';
import { OrdersStore } from './orders.store';

describe('FiltersStore', () => {
  const orders = entities([
    anOrder(1, { customer: 'Heron Bay Marina', quantity: 2 }),
    anOrder(2, { customer: 'Heron Bay Farms', status: 'shipped', quantity: 3 }),
    anOrder(3, { product: 'Oak beam' }),
  ]);
  let filters: FiltersStore;

  beforeEach(() => {
    TestBed.configureTestingModule({
      providers: [provideSluiceTesting(), provideMockStore(OrdersStore, { state: { orders } })],
    });
    filters = TestBed.inject(FiltersStore);
  });

  it.each([
    ['  ', ['order-3', 'order-2', 'order-1']],
    ['SEAL heron', ['order-2', 'order-1']],
    ['#3', ['order-3']],
    ['.*', []],
  ])('searches for "%s"', (query, ids) => {
    filters.patchState({ query });
    expect(filters.ids$.value).toEqual(ids);
  });

  it('counts every status of what the search found, and totals what is shown', () => {
    filters.patchState({ query: 'heron', status: 'shipped' });
    expect(filters.counts$.value.map(({ count }) => count)).toEqual([2, 1, 0, 1, 0]);
    expect(filters.units$.value).toBe(3);
  });

  it.each([
    ['number', 'order-1'],
    ['customer', 'order-2'],
    ['product', 'order-2'],
    ['quantity', 'order-3'],
    ['status', 'order-3'],
  ] as const)('sorts by %s, and turns round', (column, first) => {
    filters.sortBy(column);
    const ascending = filters.ids$.value[0];
    filters.sortBy(column);
    expect([ascending, ascending === filters.ids$.value[0]]).toEqual([first, false]);
  });

  it('leaves the list alone when an edit moves no row', () => {
    const ids = record(filters.ids$);
    TestBed.inject(OrdersStore).patchState({ orders: orders.update('order-1', { quantity: 9 }) });

    expect(filters.units$.value).toBe(13);
    expect(ids.values).toHaveLength(1);
  });
});
