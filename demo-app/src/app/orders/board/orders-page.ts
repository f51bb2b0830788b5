import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { FormsModule } from '@angular/forms';
import { CodePanel } from '../../code-panel/code-panel';
import { OrdersStore } from '../data/orders.store';
import { SimulatedNetwork } from '../data/simulated-network';
import { accountNames, SessionStore } from '../session/session.store';
import { SignIn } from '../session/sign-in';
import { OrdersBoard } from './orders-board';

@Component({
  selector: 'demo-orders-page',
  imports: [CodePanel, FormsModule, OrdersBoard, SignIn],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'page', '(window:beforeunload)': 'warnIfSaving($event)' },
  templateUrl: './orders-page.html',
  styleUrl: './orders-page.css',
})
export class OrdersPage {
  protected readonly orders = inject(OrdersStore);
  protected readonly session = inject(SessionStore);
  protected readonly network = inject(SimulatedNetwork);
  protected readonly accountNames = accountNames;

  protected warnIfSaving(event: BeforeUnloadEvent): void {
    if (this.orders.save.status().pending > 0) event.preventDefault();
  }
}
