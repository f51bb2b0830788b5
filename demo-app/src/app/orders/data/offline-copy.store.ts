import { inject, Injectable } from '@angular/core';
import { resetStore, Store, storeHandle } from 'ngx-sluice';
import { entities, Entities } from 'ngx-sluice/entities';
import { indexedDbStorage, persist } from 'ngx-sluice/persist';
import { debounceTime, fromEvent, merge } from 'rxjs';
import { SessionStore } from '../session/session.store';
import { Order } from './order';
import { OrdersStore } from './orders.store';

const largestCopy = 20_000;

/**
 * The confirmed orders, for a start without network. Saving writes every row, so it is done when the
 * board has come to rest or is hidden, and not after each click.
 */
@Injectable({ providedIn: 'root' })
export class OfflineCopyStore extends Store<{ readonly orders: Entities<Order> }> {
  private readonly board = storeHandle(inject(OrdersStore));

  constructor() {
    super({ orders: entities() }, { name: 'offline copy', freeze: 'strict' });
    inject(SessionStore).left$.subscribe(() => resetStore(this));
    void persist(this, { key: 'orders.rows', storage: indexedDbStorage() }).ready.then(() =>
      this.show(),
    );
    const moments$ = merge(
      this.board.changes$.pipe(debounceTime(3000)),
      fromEvent(document, 'visibilitychange'),
    );
    this.connect(moments$, (state) => {
      const { orders, progress } = this.board.confirmed;
      return progress === 1 && orders.size <= largestCopy && orders !== state.orders
        ? { orders }
        : state;
    });
  }

  /** Goes beneath whatever has been loaded so far. The end of the load removes what is gone. */
  private show(): void {
    if (this.board.confirmed.progress === 1) return;
    this.board.store.patchState(
      ({ orders }) => ({ orders: this.snapshot.orders.upsert(orders) }),
      'offline copy',
    );
  }
}
