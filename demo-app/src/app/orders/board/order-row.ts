import { TitleCasePipe } from '@angular/common';
import {
  ChangeDetectionStrategy,
  Component,
  computed,
  ElementRef,
  inject,
  input,
  output,
  viewChild,
} from '@angular/core';
import { maxQuantity, orderStatuses, OrderStatus } from '../data/order';
import { EditableFields } from '../data/order-change';
import { describeFailure } from '../data/orders-api';
import { OrdersStore } from '../data/orders.store';

/** One order. It watches only its own entity and its own saves. */
@Component({
  selector: 'demo-order-row',
  imports: [TitleCasePipe],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { '[class.failed]': 'saving().error' },
  templateUrl: './order-row.html',
  styleUrl: './order-row.css',
})
export class OrderRow {
  readonly orderId = input.required<string>();
  readonly opened = output();
  readonly removed = output();

  private readonly store = inject(OrdersStore);
  private readonly opener = viewChild<ElementRef<HTMLElement>>('opener');

  private readonly order$ = computed(() => this.store.order(this.orderId()));
  private readonly saving$ = computed(() => this.store.save.statusOf(this.orderId()));
  protected readonly order = computed(() => this.order$().signal());
  protected readonly saving = computed(() => this.saving$().signal());

  protected readonly statuses = orderStatuses;
  protected readonly maxQuantity = maxQuantity;
  protected readonly describeFailure = describeFailure;

  focus(options?: FocusOptions): void {
    this.opener()?.nativeElement.focus(options);
  }

  protected add(step: number): void {
    const quantity = (this.order()?.quantity ?? 0) + step;
    if (quantity >= 1 && quantity <= maxQuantity) this.edit({ quantity });
  }

  protected setStatus(status: string): void {
    this.edit({ status: status as OrderStatus });
  }

  private edit(fields: EditableFields): void {
    this.store.save({ kind: 'edit', id: this.orderId(), fields });
  }
}
