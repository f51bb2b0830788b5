import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { NewOrder } from '../data/order';
import { OrdersStore } from '../data/orders.store';
import { UnsentStore } from '../data/unsent.store';

@Component({
  selector: 'demo-unsent-orders',
  changeDetection: ChangeDetectionStrategy.OnPush,
  styles: `
    :host {
      display: contents;
    }

    .card {
      gap: 0.5rem;
      border-color: var(--red);
      overflow-wrap: anywhere;
    }

    b {
      color: var(--red);
    }
  `,
  template: `
    @for (order of unsent.orders$.signal(); track order.id) {
      <div class="card stack" role="alert">
        <p>
          <b>Not placed:</b> {{ order.quantity }} × {{ order.product }} for {{ order.customer }}
        </p>
        <div class="row">
          <button type="button" (click)="sendAgain(order)">Send again</button>
          <button class="quiet" type="button" (click)="unsent.forget(order.id)">Discard</button>
        </div>
      </div>
    }
  `,
})
export class UnsentOrders {
  private readonly orders = inject(OrdersStore);
  protected readonly unsent = inject(UnsentStore);

  protected sendAgain(order: NewOrder): void {
    this.unsent.forget(order.id);
    this.orders.save({ kind: 'create', ...order });
  }
}
