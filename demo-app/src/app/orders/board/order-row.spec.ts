import { TestBed } from '@angular/core/testing';
import { entities } from 'ngx-sluice/entities';
import { effectCalls, provideMockStore } from 'ngx-sluice/testing';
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
      saves: () => effectCalls(TestBed.inject(OrdersStore).save),
    };
  }

  it.each([
    [1, 2],
    [999, 998],
  ])('steps from a quantity of %i only to %i', async (quantity, next) => {
    const { press, saves } = await render({ quantity });
    press('One fewer');
    press('One more');
    expect(saves()).toEqual([{ kind: 'edit', id: 'order-7', fields: { quantity: next } }]);
  });

  it('takes no change to an order that is still being placed', async () => {
    const { press, saves } = await render({ number: null });
    press('One more');
    expect(saves()).toEqual([]);
  });
});
