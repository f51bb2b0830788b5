import { inject, Injectable } from '@angular/core';
import { resetStore, Store } from 'ngx-sluice';
import { selectCounts, selectSum, selectView } from 'ngx-sluice/entities';
import { persist } from 'ngx-sluice/persist';
import * as z from 'zod/mini';
import { SessionStore } from '../../common/session/session.store';
import { orderStatuses } from './order';
import { Column, columns, matching, sortedBy, withStatus } from './order-queries';
import { OrdersStore } from './orders.store';

/** The search, the status filter and the sort, and the orders that they leave. */
@Injectable({ providedIn: 'root' })
export class FiltersStore extends Store<Filters> {
  private readonly orders$ = inject(OrdersStore).orders$;

  // #region views
  // An edit moves one row. Nothing is filtered, sorted or counted again.
  private readonly found$ = selectView(
    this.orders$,
    this.select(this.select('query'), (query) => ({ where: matching(query) })),
  );
  private readonly shown$ = selectView(
    this.found$,
    this.select(this.select('status'), this.select('sort'), (status, sort) => ({
      where: withStatus(status),
      compare: sortedBy(sort),
    })),
  );

  readonly ids$ = this.select(this.shown$, (view) => view.ids);
  readonly units$ = selectSum(this.shown$, (order) => order.quantity);
  private readonly byStatus$ = selectCounts(this.found$, (order) => order.status);
  // #endregion

  readonly counts$ = this.select(this.byStatus$, (counts) => {
    const each = orderStatuses.map((status) => ({ status, count: counts.get(status) ?? 0 }));
    return [
      { status: 'all' as const, count: each.reduce((sum, { count }) => sum + count, 0) },
      ...each,
    ];
  });

  constructor() {
    const sort = { by: 'number', descending: true } as const;
    super({ ...noFilters, sort }, { name: 'filters', freeze: 'strict' });
    persist(this, { key: 'orders.filters', schema: z.partial(schema), sync: true });
    inject(SessionStore).left$.subscribe(() => resetStore(this));
  }

  /** Choosing the same column again turns the order round. */
  sortBy(by: Column): void {
    this.patchState(
      ({ sort }) => ({ sort: { by, descending: sort.by === by && !sort.descending } }),
      'sort',
    );
  }

  clear(): void {
    this.patchState(noFilters, 'clear');
  }
}

const schema = z.object({
  query: z.string(),
  status: z.enum(['all', ...orderStatuses]),
  sort: z.object({ by: z.enum(columns), descending: z.boolean() }),
});
type Filters = z.infer<typeof schema>;

const noFilters = { query: '', status: 'all' } as const;
