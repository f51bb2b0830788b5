import { TestBed } from '@angular/core/testing';
import { provideSluiceTesting } from 'ngx-sluice/testing';
import { setImmediate as nextTask } from 'node:timers/promises';
import { OrdersApi } from '../data/orders-api';
import { OrdersStore } from '../data/orders.store';
import { anOrder } from '../spec-support/an-order';
import { fakeOrdersApi } from '../spec-support/fake-orders-api';
import { OrderForm } from './order-form';

describe('OrderForm', () => {
  it.each(['before', 'after'])(
    'says that a save failed until it is reverted, if the rollback renders %s the outcome',
    async (moment) => {
      const api = fakeOrdersApi();
      TestBed.configureTestingModule({
        providers: [provideSluiceTesting(), { provide: OrdersApi, useValue: api }],
      });
      const store = TestBed.inject(OrdersStore);
      store.orders.receive(anOrder(7));
      const fixture = TestBed.createComponent(OrderForm);
      const form = fixture.nativeElement;
      const render = () => {
        fixture.componentRef.setInput('order', store.snapshot.orders.get('order-7'));
        fixture.detectChanges();
      };
      const alerts = () => [...form.querySelectorAll('[role=alert]')].map((p) => p.textContent);
      render();

      const quantity = form.querySelector('[type=number]');
      quantity.value = '500';
      quantity.dispatchEvent(new Event('input'));
      form.querySelector('[type=submit]').click();
      render();
      api.patches.calls[0].fail(new Error('Refused.'));
      if (moment === 'before') render();
      await nextTask();
      render();
      expect([alerts(), quantity.value]).toEqual([[expect.stringMatching(/^Not saved/)], '500']);

      form.querySelector('[type=button]').click();
      render();
      expect([alerts(), quantity.value]).toEqual([[], '1']);
    },
  );
});
