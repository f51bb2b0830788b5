import { TestBed } from '@angular/core/testing';
import { provideSluiceTesting, record } from 'ngx-sluice/testing';
import { SessionStore } from '../../common/session/session.store';
import { anOrder } from '../spec-support/an-order';
import { fakeOrdersApi } from '../spec-support/fake-orders-api';
import { OrdersApi } from './orders-api';
import { OrdersStore } from './orders.store';

describe('OrdersStore', () => {
  let api: ReturnType<typeof fakeOrdersApi>;
  let store: OrdersStore;

  const rows = () => store.snapshot.orders.toArray();
  const numbers = () => rows().map(({ number }) => number);
  const answerLoad = (...orders) => api.page.open[0].answer({ page: 1, pageCount: 1, orders });

  beforeEach(() => {
    api = fakeOrdersApi();
    TestBed.configureTestingModule({
      providers: [provideSluiceTesting(), { provide: OrdersApi, useValue: api }],
    });
    store = TestBed.inject(OrdersStore);
    store.hear({ type: 'reload' });
    answerLoad(anOrder(2), anOrder(1));
  });

  it('applies pages in page order, whichever is answered first', () => {
    store.reload();
    const progress = record(store.progress$);
    const [first, second] = api.page.open;

    second.answer({ page: 2, pageCount: 2, orders: [anOrder(3)] });
    expect(numbers()).toEqual([2, 1]);
    first.answer({ page: 1, pageCount: 2, orders: [anOrder(4)] });

    expect([numbers(), progress.values, api.page.open]).toEqual([[4, 3], [0, 0.5, 1], []]);
  });

  it('lets no page that was read before a save undo it', () => {
    store.reload();
    store.orders.update('order-2', { quantity: 5 });
    store.orders.remove('order-1');
    api.patches.calls[0].answer(anOrder(2, { quantity: 5, version: 2 }));
    api.delete.calls[0].answer(null);

    answerLoad(anOrder(2), anOrder(1));
    expect(rows()).toEqual([anOrder(2, { quantity: 5, version: 2 })]);
  });

  it('takes in what others changed, under a pending edit, and reads its history again', () => {
    record(store.histories.watch('order-2'));
    store.orders.update('order-2', { quantity: 5 });
    store.hear({ type: 'order', data: anOrder(2, { status: 'shipped', version: 2 }) });
    store.hear({ type: 'removal', data: 'order-1' });

    expect(rows()).toMatchObject([{ number: 2, quantity: 5, status: 'shipped' }]);
    expect(api.history.calls).toHaveLength(2);
  });

  it('drops the rows and the requests of an account that is left', () => {
    store.orders.update('order-2', { quantity: 5 });
    record(store.histories.watch('order-2'));
    TestBed.inject(SessionStore).signOut();
    expect([rows(), api.patches.open, api.history.open]).toEqual([[], [], []]);
  });
});
