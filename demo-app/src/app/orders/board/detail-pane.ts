import { AsyncPipe, DatePipe } from '@angular/common';
import {
  afterRenderEffect,
  ChangeDetectionStrategy,
  Component,
  computed,
  ElementRef,
  inject,
  input,
  output,
} from '@angular/core';
import { describeFailure } from '../data/orders-api';
import { OrdersStore } from '../data/orders.store';

/** An order as the server has it, read through the cache. A save of that order refreshes it. */
@Component({
  selector: 'demo-detail-pane',
  imports: [AsyncPipe, DatePipe],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: {
    class: 'card stack',
    role: 'region',
    'aria-label': 'Order details',
    tabindex: '-1',
    '(keydown.escape)': 'closed.emit()',
  },
  templateUrl: './detail-pane.html',
  styleUrl: './detail-pane.css',
})
export class DetailPane {
  readonly orderId = input.required<string>();
  readonly closed = output();

  protected readonly details = inject(OrdersStore).details;
  protected readonly detail$ = computed(() => this.details.watch(this.orderId()));
  protected readonly describeFailure = describeFailure;

  constructor() {
    const pane = inject<ElementRef<HTMLElement>>(ElementRef).nativeElement;
    // The pane comes after the whole list, too far for the Tab key, so each order brings the focus.
    afterRenderEffect(() => {
      this.orderId();
      pane.focus({ preventScroll: true });
    });
  }
}
