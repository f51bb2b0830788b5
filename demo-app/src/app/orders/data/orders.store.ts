import { inject, Injectable } from '@angular/core';
import { paginate, resetStore, Selector, Store } from 'ngx-sluice';
import { entities, Entities, selectEntity } from 'ngx-sluice/entities';
import { httpBackoff, RequestCache } from 'ngx-sluice/requests';
import { SessionStore } from '../session/session.store';
import { Order } from './order';
import { applyChange, keepNewest, OrderChange } from './order-change';
import { OrdersApi } from './orders-api';
import { UnsentStore } from './unsent.store';

/** The server's orders, with the changes that are on their way to it. */
@Injectable({ providedIn: 'root' })
export class OrdersStore extends Store<OrdersState> {
  private readonly api = inject(OrdersApi);
  private readonly unsent = inject(UnsentStore);
  private readonly byId$ = this.select('orders');

  /** From 0 to 1. */
  readonly progress$ = this.select('progress');
  readonly newestFirst$ = this.select(this.byId$, (orders) =>
    orders
      .toArray()
      .filter((order) => !order.deleted)
      .reverse()
      .sort(byNumberDescending),
  );

  // #region read
  // Four pages in flight, applied in page order.
  readonly load = this.effect(
    () =>
      paginate((page) => this.api.page(page), {
        isLast: ({ page, pageCount }) => page >= pageCount,
        concurrency: 4,
      }),
    {
      strategy: 'switch',
      reduce: (state, { orders, page, pageCount }) => ({
        orders: keepNewest(state.orders, orders),
        progress: page / pageCount,
      }),
      onError: () => undefined, // the page shows load.status()
    },
  );

  readonly details = new RequestCache((id: string) => this.api.detail(id));
  // #endregion

  // #region save
  // A change shows at once. If it fails, it alone is taken back.
  readonly save = this.effect((change: OrderChange) => this.api.send(change), {
    strategy: 'merge',
    key: (change) => change.id, // one request at a time for each order
    timeout: 30_000,
    retry: httpBackoff({ timeouts: true }),
    optimistic: (state, change) => ({
      ...state,
      orders: applyChange(state.orders, change),
    }),
    reduce: (state, saved) => ({
      ...state,
      orders: keepNewest(state.orders, [saved]),
    }),
    onResult: (saved) => this.details.invalidate(saved.id),
    onError: (_error, change) => {
      if (change.kind === 'create') this.unsent.keep(change);
    }, // every other failure shows in its row, through save.statusOf(id)
  });
  // #endregion

  constructor() {
    super({ orders: entities<Order>(), progress: 0 }, { name: 'orders', freeze: 'strict' });
    // #region leave
    // Nothing of one account is shown to the next, or sent in its name.
    inject(SessionStore).left$.subscribe(() => {
      resetStore(this);
      this.details.clear({ reload: false });
    });
    // #endregion
  }

  order(id: string): Selector<Order | undefined> {
    return selectEntity(this.byId$, id);
  }

  /** What is on screen stays there while it is read again. */
  reload(): void {
    this.patchState({ progress: 0 }, 'reload');
    this.details.invalidate(() => true);
    this.load();
  }
}

interface OrdersState {
  readonly orders: Entities<Order>;
  readonly progress: number;
}

function byNumberDescending(a: Order, b: Order): number {
  return (b.number ?? Number.MAX_SAFE_INTEGER) - (a.number ?? Number.MAX_SAFE_INTEGER);
}
