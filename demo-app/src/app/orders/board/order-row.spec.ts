import { TestBed } from '@angular/core/testing';
import { entities } from 'ngx-sluice/entities';
import { provideMockStore } from 'ngx-sluice/testing';
import { OrdersStore } from '../data/orders.store';
import { anOrder } from '../spec-support/an-order';
import { OrderRow } from './order-row';

describe('OrderRow', () => {
  async function render(fields) {
    const orders = entities([anOrder(7, fields)]);
    TestBed.configureTestingModule({
      providers: [provideMockStore(OrdersStore, { state: { orders } })],
    });
    const fixture = TestBed.createComponent(OrderRow);
    fixture.componentRef.setInput('orderId', 'order-7');
    await fixture.whenStable();

    return {
      press: (label) => fixture.nativeElement.querySelector(`[aria-label^="${label}"]`).click(),
      saves: () => TestBed.inject(OrdersStore).orders.queue$.value,
    };
  }

  it.each([
    [1, 2],
    [999, 998],
  ])('steps from a quantity of %i only to %i', async (quantity, next) => {
    const { press, saves } = await render({ quantity });
    const [blocked, free] = quantity === 1 ? ['One fewer', 'One more'] : ['One more', 'One fewer'];
    [blocked, free].forEach(press);
    expect(saves()).toMatchObject([{ id: 'order-7', input: { quantity: next } }]);
  });
});
