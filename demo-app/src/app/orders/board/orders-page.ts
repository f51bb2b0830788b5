import { AsyncPipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, inject, signal, viewChild } from '@angular/core';
import { FormsModule } from '@angular/forms';
import { injectCollector } from 'ngx-sluice';
import { CodePanel } from '../../code-panel/code-panel';
import { describeFailure } from '../data/orders-api';
import { OrdersStore } from '../data/orders.store';
import { SimulatedNetwork } from '../data/simulated-network';
import { DetailPane } from './detail-pane';
import { DraftForm } from './draft-form';
import { FilterBar } from './filter-bar';
import { OrderList } from './order-list';
import { UnsentOrders } from './unsent-orders';

@Component({
  selector: 'demo-orders-page',
  imports: [
    AsyncPipe,
    CodePanel,
    DetailPane,
    DraftForm,
    FilterBar,
    FormsModule,
    OrderList,
    UnsentOrders,
  ],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'page', '(window:beforeunload)': 'warnIfSaving($event)' },
  templateUrl: './orders-page.html',
  styleUrl: './orders-page.css',
})
export class OrdersPage {
  protected readonly orders = inject(OrdersStore);
  protected readonly network = inject(SimulatedNetwork);
  protected readonly describeFailure = describeFailure;

  protected readonly openId = signal<string | undefined>(undefined);
  protected readonly list = viewChild.required(OrderList);

  constructor() {
    this.orders.reload();
    // The store outlives the page so that saves finish. A load has no reason to.
    injectCollector().add(() => this.orders.load.cancel());
  }

  protected closeDetail(id: string): void {
    this.openId.set(undefined);
    this.list().focus(id);
  }

  protected warnIfSaving(event: BeforeUnloadEvent): void {
    if (this.orders.save.status().pending > 0) event.preventDefault();
  }
}
