import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { CodePanel } from '../../code-panel/code-panel';
import { keepFilesOffline } from '../../common/network/keep-files-offline';
import { AccountBar } from '../../common/session/account-bar';
import { SessionStore } from '../../common/session/session.store';
import { SignIn } from '../../common/session/sign-in';
import { HelpDesk } from './help-desk';

@Component({
  selector: 'demo-tickets-page',
  imports: [AccountBar, CodePanel, HelpDesk, SignIn],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'page' },
  templateUrl: './tickets-page.html',
})
export class TicketsPage {
  protected readonly account = inject(SessionStore).account$.signal;

  constructor() {
    void keepFilesOffline();
  }
}
