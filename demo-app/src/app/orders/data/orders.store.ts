import { inject, Injectable } from '@angular/core';
import { paginate, resetStore, Selector, Store } from 'ngx-sluice';
import { entities, Entities, selectEntity } from 'ngx-sluice/entities';
import { offlineCopy, outbox } from 'ngx-sluice/outbox';
import { remoteAction, remoteCollection } from 'ngx-sluice/remote';
import { RequestCache } from 'ngx-sluice/requests';
import { map, Observable, tap } from 'rxjs';
import { SessionStore } from '../../common/session/session.store';
import { Order, OrderEvent } from './order';
import { OrdersApi } from './orders-api';

/** The server's orders, with the changes that are on their way to it. */
@Injectable({ providedIn: 'root' })
export class OrdersStore extends Store<{
  readonly orders: Entities<Order>;
  readonly progress: number;
  readonly isCutOff: boolean;
}> {
  private readonly api = inject(OrdersApi);
  private readonly session = inject(SessionStore);

  readonly orders$ = this.select('orders');
  /** From 0 to 1. */
  readonly progress$ = this.select('progress');
  /** Whether the server's events have stopped, so that even a loaded board grows old. */
  readonly isCutOff$ = this.select('isCutOff');
  readonly histories = new RequestCache((id: string) => this.api.history(id));

  // #region remote
  // A change shows at once, and outlasts a reload.
  readonly outbox = outbox({ key: 'orders', owner: this.session.account$.signal });

  readonly orders = remoteCollection(this, 'orders', {
    load: () => this.pages(),
    create: (order, context) => this.api.post(order, context),
    update: (id, changes, context) => this.api.patch(id, changes, context),
    remove: (id, context) => this.api.delete(id, context),
    versionOf: (order) => order.version,
    timeout: 30_000,
    outbox: this.outbox,
    onError: () => undefined, // the page shows queue$ and load.status
  });

  // Each account's rows are there for a start without network.
  readonly copy = offlineCopy(this.orders);

  // Each press counts by itself: a refused one takes back one unit, and stays listed.
  readonly step = remoteAction(this.orders, 'step', {
    apply: ({ quantity }, step: number) => ({ quantity: quantity + step }),
    send: (id, step, context) => this.api.step(id, step, context),
  });
  // #endregion

  constructor() {
    super(
      { orders: entities(), progress: 0, isCutOff: false },
      { name: 'orders', freeze: 'strict' },
    );
    // #region leave
    // Nothing of one account is shown to the next, or sent in its name.
    this.session.left$.subscribe(() => {
      resetStore(this);
      this.histories.clear({ reload: false });
    });
    // #endregion
    this.session.renewed$.subscribe(() => this.outbox.resume());
  }

  order(id: string): Selector<Order | undefined> {
    return selectEntity(this.orders$, id);
  }

  /** What is on screen stays there while it is read again. */
  reload(): void {
    this.patchState({ progress: 0 }, 'reload');
    this.histories.invalidate(() => true);
    this.orders.load();
  }

  hear(event: OrderEvent): void {
    this.patchState({ isCutOff: event.type === 'lost' }, 'connection');
    if (event.type === 'lost') return;
    if (event.type === 'reload') return this.reload();
    if (event.type === 'removal') return this.orders.receiveRemoval(event.data);
    this.orders.receive(event.data);
    this.histories.invalidate(event.data.id);
  }

  /** Four pages in flight, applied in page order. */
  private pages(): Observable<readonly Order[]> {
    return paginate((page) => this.api.page(page), {
      isLast: ({ page, pageCount }) => page >= pageCount,
      concurrency: 4,
    }).pipe(
      tap(({ page, pageCount }) => this.patchState({ progress: page / pageCount }, 'progress')),
      map(({ orders }) => orders),
    );
  }
}
