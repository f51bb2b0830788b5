import { inject, Injectable } from '@angular/core';
import { resetStore, Store } from 'ngx-sluice';
import { persist } from 'ngx-sluice/persist';
import * as z from 'zod/mini';
import { SessionStore } from '../session/session.store';
import { NewOrder } from './order';

/** New orders that the server never got. Their rows are gone, but what the user typed is not. */
@Injectable({ providedIn: 'root' })
export class UnsentStore extends Store<{ readonly orders: readonly NewOrder[] }> {
  readonly orders$ = this.select('orders');

  constructor() {
    super({ orders: [] }, { name: 'unsent', freeze: 'strict' });
    persist(this, { key: 'orders.unsent', schema, sync: true });
    inject(SessionStore).left$.subscribe(() => resetStore(this));
  }

  keep({ id, customer, product, quantity }: NewOrder): void {
    const order = { id, customer, product, quantity };
    this.patchState(({ orders }) => ({ orders: [...without(orders, id), order] }), 'keep');
  }

  forget(id: string): void {
    this.patchState(({ orders }) => ({ orders: without(orders, id) }), 'forget');
  }
}

const schema = z.object({
  orders: z.array(
    z.object({ id: z.string(), customer: z.string(), product: z.string(), quantity: z.number() }),
  ),
});

function without(orders: readonly NewOrder[], id: string): NewOrder[] {
  return orders.filter((order) => order.id !== id);
}
