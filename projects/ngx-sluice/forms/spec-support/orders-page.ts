import { Component, inject, input } from '@angular/core';
import { form, FormField } from '@angular/forms/signals';
import { signalOf } from 'ngx-sluice';
import { type Draft, draftOf } from 'ngx-sluice/forms';
import { type Order, OrdersStore } from './orders-store';

@Component({
  selector: 'app-order-detail',
  imports: [FormField],
  template: `
    @if (draft()) {
      <input aria-label="Customer" [formField]="fields.customer" />
      <button (click)="save()">Save</button>
    } @else {
      <p>This order is not loaded.</p>
    }
  `,
})
export class OrderDetail {
  readonly orderId = input.required<string>();
  private readonly store = inject(OrdersStore);
  private readonly order = signalOf(() => this.store.order(this.orderId()));
  // The template shows the fields only while there is an order.
  protected readonly draft = draftOf(this.order) as Draft<Order>;
  protected readonly fields = form(this.draft);

  protected save(): void {
    void this.draft.save((changes, { id }) => this.store.orders.update(id, changes));
  }
}

@Component({
  imports: [OrderDetail],
  template: `
    @let state = store.state();
    @for (order of state.orders; track order.id) {
      <button (click)="store.choose(order.id)">{{ order.customer }}</button>
    }
    @for (choice of state.choice ? [state.choice] : []; track choice.key) {
      <app-order-detail [orderId]="choice.id" />
    }
  `,
})
export class OrdersPage {
  protected readonly store = inject(OrdersStore);
}
