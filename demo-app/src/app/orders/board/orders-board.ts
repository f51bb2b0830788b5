import { AsyncPipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, inject, signal, viewChild } from '@angular/core';
import { addTo, injectCollector } from 'ngx-sluice';
import { EMPTY, of, switchMap } from 'rxjs';
import { needsSignIn } from '../../common/network/failures';
import { SimulatedNetwork } from '../../common/network/simulated-network';
import { SessionNotice } from '../../common/session/session-notice';
import { SessionStore } from '../../common/session/session.store';
import { UnsavedText } from '../../common/unsaved-text';
import { OrderEvent } from '../data/order';
import { OrdersApi } from '../data/orders-api';
import { OrdersStore } from '../data/orders.store';
import { DetailPane } from './detail-pane';
import { DraftForm } from './draft-form';
import { FilterBar } from './filter-bar';
import { LoadNotice } from './load-notice';
import { OrderList } from './order-list';
import { QueuedChanges } from './queued-changes';

/** The orders of the account that is signed in. */
@Component({
  selector: 'demo-orders-board',
  imports: [
    AsyncPipe,
    DetailPane,
    DraftForm,
    FilterBar,
    LoadNotice,
    OrderList,
    QueuedChanges,
    SessionNotice,
  ],
  changeDetection: ChangeDetectionStrategy.OnPush,
  templateUrl: './orders-board.html',
  styleUrl: './orders-board.css',
})
export class OrdersBoard {
  protected readonly orders = inject(OrdersStore);
  protected readonly needsSignIn = needsSignIn;
  private readonly unsavedText = inject(UnsavedText);

  protected readonly openId = signal<string | undefined>(undefined);
  protected readonly list = viewChild.required(OrderList);

  constructor() {
    const [api, session] = [inject(OrdersApi), inject(SessionStore)];
    const offline$ = inject(SimulatedNetwork).select('offline');

    // The store outlives the page so that saves finish. A load has no reason to.
    const collector = injectCollector().add(() => this.orders.orders.load.cancel());
    session.left$.pipe(addTo(collector)).subscribe(() => this.openId.set(undefined));
    session.renewed$.pipe(addTo(collector)).subscribe(() => this.orders.reload());
    session
      .select(session.account$, offline$, (account, offline) => ({ account, offline }))
      .pipe(
        switchMap(({ account, offline }) => {
          if (!account) return EMPTY;
          return offline ? of<OrderEvent>({ type: 'lost' }) : api.events(account);
        }),
        addTo(collector),
      )
      .subscribe((event) => this.orders.hear(event));
  }

  protected openDetail(id: string): void {
    if (id !== this.openId() && this.unsavedText.mayDrop()) this.openId.set(id);
  }

  /** Typed text stays, since the server may refuse the removal. */
  protected closeRemoved(id: string): void {
    if (id === this.openId() && !this.unsavedText.exists) this.openId.set(undefined);
  }

  protected closeDetail(id: string): void {
    if (!this.unsavedText.mayDrop()) return;
    this.openId.set(undefined);
    this.list().focus(id);
  }
}
