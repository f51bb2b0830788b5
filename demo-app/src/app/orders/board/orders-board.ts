import { AsyncPipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, inject, signal, viewChild } from '@angular/core';
import { addTo, injectCollector } from 'ngx-sluice';
import { describeFailure } from '../data/orders-api';
import { OrdersStore } from '../data/orders.store';
import { SessionStore } from '../session/session.store';
import { DetailPane } from './detail-pane';
import { DraftForm } from './draft-form';
import { FilterBar } from './filter-bar';
import { OrderList } from './order-list';
import { UnsentOrders } from './unsent-orders';

/** The orders of the account that is signed in. */
@Component({
  selector: 'demo-orders-board',
  imports: [AsyncPipe, DetailPane, DraftForm, FilterBar, OrderList, UnsentOrders],
  changeDetection: ChangeDetectionStrategy.OnPush,
  templateUrl: './orders-board.html',
  styleUrl: './orders-board.css',
})
export class OrdersBoard {
  protected readonly orders = inject(OrdersStore);
  protected readonly describeFailure = describeFailure;

  protected readonly openId = signal<string | undefined>(undefined);
  protected readonly list = viewChild.required(OrderList);

  constructor() {
    // The store outlives the page so that saves finish. A load has no reason to.
    const collector = injectCollector().add(() => this.orders.load.cancel());
    inject(SessionStore)
      .account$.pipe(addTo(collector))
      .subscribe((account) => {
        this.openId.set(undefined);
        if (account) this.orders.reload();
      });
  }

  protected closeDetail(id: string): void {
    this.openId.set(undefined);
    this.list().focus(id);
  }
}
