import { TestBed } from '@angular/core/testing';
import { provideSluiceTesting, record } from 'ngx-sluice/testing';
import { anOrder } from '../spec-support/an-order';
import { fakeOrdersApi } from '../spec-support/fake-orders-api';
import { OrdersApi } from './orders-api';
import { OrdersStore } from './orders.store';
import { UnsentStore } from './unsent.store';

describe('OrdersStore', () => {
  let api: ReturnType<typeof fakeOrdersApi>;
  let store: OrdersStore;

  const numbers = () => store.newestFirst$.value.map(({ number }) => number);
  const setQuantity = (id, quantity) => store.save({ kind: 'edit', id, fields: { quantity } });
  const answerLoad = (...orders) => api.page.open[0].answer({ page: 1, pageCount: 1, orders });
  const newOrder = { id: 'new', customer: 'Fen End Farms', product: 'Oak beam', quantity: 3 };

  beforeEach(() => {
    api = fakeOrdersApi();
    TestBed.configureTestingModule({
      providers: [provideSluiceTesting(), { provide: OrdersApi, useValue: api }],
    });
    store = TestBed.inject(OrdersStore);
    store.reload();
    answerLoad(anOrder(2), anOrder(1));
  });

  it('applies pages in page order, whichever is answered first', () => {
    store.reload();
    const progress = record(store.progress$);
    const [first, second] = api.page.open;

    second.answer({ page: 2, pageCount: 2, orders: [anOrder(3)] });
    expect(numbers()).toEqual([2, 1]);
    first.answer({ page: 1, pageCount: 2, orders: [anOrder(4)] });

    expect(numbers()).toEqual([4, 3, 2, 1]);
    expect(progress.values.at(-1)).toBe(1);
    expect(api.page.open).toEqual([]);
  });

  it('sends the edits of one order one by one, and takes back only the one that fails', () => {
    const order = record(store.order('order-1'));
    setQuantity('order-1', 5);
    store.save({ kind: 'edit', id: 'order-1', fields: { status: 'packed' } });
    setQuantity('order-2', 7);
    expect(api.send.open.map(({ input }) => input.id)).toEqual(['order-1', 'order-2']);
    expect(order.values.at(-1)).toMatchObject({ quantity: 5, status: 'packed' });

    api.send.open[0].fail(new Error('refused'));

    expect(order.values.at(-1)).toMatchObject({ quantity: 1, status: 'packed' });
    expect(store.save.statusOf('order-1').value).toEqual({
      pending: 1,
      error: new Error('refused'),
    });
    expect(store.save.statusOf('order-2').value.error).toBeUndefined();
  });

  it('lets no page that was read before a save undo it', () => {
    store.reload();
    setQuantity('order-2', 5);
    store.save({ kind: 'delete', id: 'order-1' });
    api.send.calls[0].answer(anOrder(2, { quantity: 5, version: 2 }));
    api.send.calls[1].answer(anOrder(1, { deleted: true, version: 2 }));

    answerLoad(anOrder(2), anOrder(1));

    expect(store.newestFirst$.value).toEqual([anOrder(2, { quantity: 5, version: 2 })]);
  });

  it('takes in what others changed, under a pending edit', () => {
    setQuantity('order-2', 5);
    store.reload();
    answerLoad(
      anOrder(2, { status: 'shipped', version: 2 }),
      anOrder(1, { deleted: true, version: 2 }),
    );

    expect(store.newestFirst$.value).toMatchObject([{ number: 2, quantity: 5, status: 'shipped' }]);
  });

  it('shows a new order first, and numbers it when the server answers', () => {
    store.save({ kind: 'create', ...newOrder });
    expect(numbers()).toEqual([null, 2, 1]);

    api.send.open[0].answer(anOrder(3, newOrder));
    expect(numbers()).toEqual([3, 2, 1]);
  });

  it('keeps a new order that fails as unsent', () => {
    store.save({ kind: 'create', ...newOrder });
    api.send.open[0].fail(new Error('refused'));

    expect(numbers()).toEqual([2, 1]);
    expect(TestBed.inject(UnsentStore).orders$.value).toEqual([newOrder]);
  });
});
