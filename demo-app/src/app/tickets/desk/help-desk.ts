import { ChangeDetectionStrategy, Component, computed, inject, signal } from '@angular/core';
import { RouterLink, RouterOutlet } from '@angular/router';
import { injectIsOffline } from '../../common/network/is-offline';
import { NetworkSwitches } from '../../common/network/network-switches';
import { SessionNotice } from '../../common/session/session-notice';
import { SessionStore } from '../../common/session/session.store';
import { DeskStore } from '../data/desk.store';
import { failuresOf } from './failures-of';
import { FocusPane } from './focus-pane';
import { MyTickets } from './my-tickets';
import { ProfileForm } from './profile-form';
import { SingleClicks } from './single-clicks';
import { TicketDetail } from './ticket-detail';
import { TicketTable } from './ticket-table';

/** The desk of the account that is signed in: the two lists, and a pane for the child route. */
@Component({
  selector: 'demo-help-desk',
  imports: [
    FocusPane,
    MyTickets,
    NetworkSwitches,
    RouterLink,
    RouterOutlet,
    SessionNotice,
    SingleClicks,
    TicketTable,
  ],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'stack' },
  templateUrl: './help-desk.html',
  styleUrl: './help-desk.css',
})
export class HelpDesk {
  protected readonly store = inject(DeskStore);
  protected readonly session = inject(SessionStore);
  protected readonly isOffline = injectIsOffline();

  protected readonly pane = signal<unknown>(undefined);
  protected readonly openSubject = computed(() => {
    const pane = this.pane();
    if (pane instanceof ProfileForm) return 'profile';
    return pane instanceof TicketDetail ? pane.id() : undefined;
  });
  /** On a phone, a pane hides the table and the failures in it. */
  protected readonly failedCount = computed(() => failuresOf(this.store).length);
  protected readonly pending = computed(() => {
    const { tickets, comments, me } = this.store;
    return [tickets, comments, me].reduce((sum, { status$ }) => sum + status$.signal().pending, 0);
  });
}
