import { inject, Injectable } from '@angular/core';
import { resetStore, Store } from 'ngx-sluice';
import { persist } from 'ngx-sluice/persist';
import * as z from 'zod/mini';
import { SessionStore } from '../session/session.store';
import { Order, orderStatuses } from './order';
import { OrdersStore } from './orders.store';

/** The search and the status filter, and the orders that they leave. */
@Injectable({ providedIn: 'root' })
export class FiltersStore extends Store<Filters> {
  private readonly found$ = this.select(
    inject(OrdersStore).newestFirst$,
    this.select('query'),
    search,
  );

  private readonly shown$ = this.select(this.found$, this.select('status'), withStatus);

  /** Stays the same through an edit that moves no row, so that only the edited row renders. */
  readonly ids$ = this.select(this.shown$, (orders) => orders.map(({ id }) => id), {
    equal: sameIds,
  });

  readonly units$ = this.select(this.shown$, (orders) =>
    orders.reduce((sum, { quantity }) => sum + quantity, 0),
  );

  readonly counts$ = this.select(this.found$, (orders) =>
    statusFilters.map((status) => ({ status, count: withStatus(orders, status).length })),
  );

  constructor() {
    super(noFilters, { name: 'filters', freeze: 'strict' });
    persist(this, { key: 'orders.filters', schema, sync: true });
    inject(SessionStore).left$.subscribe(() => resetStore(this));
  }

  clear(): void {
    this.patchState(noFilters, 'clear');
  }
}

const statusFilters = ['all', ...orderStatuses] as const;
const schema = z.object({ query: z.string(), status: z.enum(statusFilters) });
type Filters = z.infer<typeof schema>;

const noFilters: Filters = { query: '', status: 'all' };

/** Every word of the query must appear in the order's number, customer or product. */
function search(orders: readonly Order[], query: string): readonly Order[] {
  const words = query.toLowerCase().match(/\S+/g);
  if (!words) return orders;
  return orders.filter(({ number, customer, product }) => {
    const text = `#${number ?? ''} ${customer} ${product}`.toLowerCase();
    return words.every((word) => text.includes(word));
  });
}

function withStatus(orders: readonly Order[], status: Filters['status']): readonly Order[] {
  return status === 'all' ? orders : orders.filter((order) => order.status === status);
}

function sameIds(a: string[], b: string[]): boolean {
  return a.length === b.length && a.every((id, index) => id === b[index]);
}
