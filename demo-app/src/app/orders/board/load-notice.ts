import { DatePipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { needsSignIn } from '../../common/network/failures';
import { describeFailure } from '../data/orders-api';
import { OrdersStore } from '../data/orders.store';

/** Says why the board is not the server's, and how old its rows are. */
@Component({
  selector: 'demo-load-notice',
  imports: [DatePipe],
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    @let isCutOff = store.isCutOff$.signal();
    @let error = store.orders.load.status().error;
    @if (isCutOff || error) {
      <p class="notice" role="alert">
        @if (isCutOff) {
          <b>Cannot load the orders.</b> There is no connection.
        } @else {
          <b>Not every order could be loaded.</b>
          {{ needsSignIn(error) ? '' : describeFailure(error) + ' Reload to try again.' }}
        }
        @if (store.copy.readAt$.signal(); as readAt) {
          This list was read on {{ readAt | date: 'MMM d, y, HH:mm' }}, and may be incomplete.
        }
      </p>
    }
  `,
})
export class LoadNotice {
  protected readonly store = inject(OrdersStore);
  protected readonly describeFailure = describeFailure;
  protected readonly needsSignIn = needsSignIn;
}
