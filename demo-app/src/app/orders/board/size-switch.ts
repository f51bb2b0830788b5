import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { Store } from 'ngx-sluice';
import { describeFailure, OrdersApi } from '../data/orders-api';
import { OrdersStore } from '../data/orders.store';

@Component({
  selector: 'demo-size-switch',
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'row wide' },
  template: `
    <label class="switch">
      <input
        #large
        type="checkbox"
        role="switch"
        [checked]="isLarge()"
        (change)="resize(large)"
      />100,000 orders
    </label>
    @if (resize.status().error; as error) {
      <p class="note" role="alert">
        <b>The number of orders is unchanged.</b> {{ describeFailure(error) }}
      </p>
    }
  `,
})
export class SizeSwitch {
  private readonly api = inject(OrdersApi);
  private readonly orders = inject(OrdersStore);
  protected readonly describeFailure = describeFailure;
  protected readonly isLarge = this.orders.select(this.orders.orders$, ({ size }) => size > 50_000)
    .signal;

  /** The server tells every tab to load again. */
  protected readonly resize = new Store({}, { name: 'size switch' }).effect(
    ({ checked }: HTMLInputElement) => this.api.resize(checked ? 100_000 : 10_000),
    { strategy: 'concat', onError: (_, control) => (control.checked = this.isLarge()) },
  );
}
