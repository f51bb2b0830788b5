import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { QueuedChange } from 'ngx-sluice/remote';
import { Order } from '../data/order';
import { describeFailure } from '../data/orders-api';
import { OrdersStore } from '../data/orders.store';

/** The changes that have failed, and wait for the user. */
@Component({
  selector: 'demo-queued-changes',
  changeDetection: ChangeDetectionStrategy.OnPush,
  styles: `
    :host {
      display: contents;
    }

    .card {
      gap: 0.5rem;
      max-height: 14rem;
      overflow-y: auto;
      border-color: var(--red);
      overflow-wrap: anywhere;
    }

    li button {
      margin-top: 0.5rem;
    }
  `,
  template: `
    @if (failed().length > 0) {
      <ul class="card stack" aria-label="Failed changes">
        @for (change of failed(); track change.key) {
          <li>
            <p><b>Not saved:</b> {{ describe(change) }}. {{ describeFailure(change.error) }}</p>
            <button type="button" (click)="change.retry()">Retry</button>
            <button class="quiet" type="button" (click)="change.discard()">Dismiss</button>
          </li>
        }
      </ul>
    }
  `,
})
export class QueuedChanges {
  private readonly store = inject(OrdersStore);
  protected readonly describeFailure = describeFailure;
  protected readonly failed = this.store.orders.failed$.signal;

  protected describe({ kind, id, input, action }: QueuedChange<Order, string>): string {
    if (kind === 'create') return `${input.quantity} × ${input.product} for ${input.customer}`;
    const order = `order ${this.store.orders$.signal().get(id)?.number ?? 'that is not listed'}`;
    if (action) return `one ${action.input === 1 ? 'more' : 'fewer'} in ${order}`;
    if (kind === 'remove') return `deleting ${order}`;
    return `${Object.entries(input)
      .map((entry) => entry.join(' '))
      .join(', ')} in ${order}`;
  }
}
