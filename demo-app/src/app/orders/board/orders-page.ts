import { ChangeDetectionStrategy, Component, computed, inject } from '@angular/core';
import { CodePanel } from '../../code-panel/code-panel';
import { keepFilesOffline } from '../../common/network/keep-files-offline';
import { NetworkSwitches } from '../../common/network/network-switches';
import { AccountBar } from '../../common/session/account-bar';
import { SessionStore } from '../../common/session/session.store';
import { SignIn } from '../../common/session/sign-in';
import { DraftStore } from '../data/draft.store';
import { OrdersStore } from '../data/orders.store';
import { OrdersBoard } from './orders-board';
import { SizeSwitch } from './size-switch';

@Component({
  selector: 'demo-orders-page',
  imports: [AccountBar, CodePanel, NetworkSwitches, OrdersBoard, SignIn, SizeSwitch],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'page' },
  templateUrl: './orders-page.html',
  styleUrl: './orders-page.css',
})
export class OrdersPage {
  protected readonly orders = inject(OrdersStore);
  protected readonly session = inject(SessionStore);
  private readonly draft = inject(DraftStore).state;
  /** The new order's draft outlasts everything but a sign-out. */
  protected readonly hasDraft = computed(() => !!(this.draft().customer || this.draft().product));

  constructor() {
    void keepFilesOffline();
  }
}
