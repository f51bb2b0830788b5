import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { CodePanel } from '../../code-panel/code-panel';
import { OrdersStore } from '../data/orders.store';
import { keepFilesOffline } from '../network/keep-files-offline';
import { NetworkSwitches } from '../network/network-switches';
import { accountNames, SessionStore } from '../session/session.store';
import { SignIn } from '../session/sign-in';
import { OrdersBoard } from './orders-board';

@Component({
  selector: 'demo-orders-page',
  imports: [CodePanel, NetworkSwitches, OrdersBoard, SignIn],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'page' },
  templateUrl: './orders-page.html',
  styleUrl: './orders-page.css',
})
export class OrdersPage {
  protected readonly orders = inject(OrdersStore);
  protected readonly session = inject(SessionStore);
  protected readonly accountNames = accountNames;

  constructor() {
    void keepFilesOffline();
  }
}
