import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { RouterLink } from '@angular/router';
import { requestSignal } from 'ngx-sluice/requests';
import { SessionStore } from '../../common/session/session.store';
import { DeskStore } from '../data/desk.store';
import { KeepFocus } from './keep-focus';
import { lastingIdOf } from './lasting-id';
import { ReadNotice } from './read-notice';
import { countOfTickets, ticketNumber } from './ticket-words';

/** A second list of the same rows. A change in the table or the detail shows here at once. */
@Component({
  selector: 'demo-my-tickets',
  imports: [ReadNotice, RouterLink],
  changeDetection: ChangeDetectionStrategy.OnPush,
  hostDirectives: [KeepFocus],
  host: { class: 'card stack tight', role: 'region', 'aria-label': 'Assigned to me' },
  styles: `
    li {
      display: grid;
      grid-template-columns: 3.5rem minmax(0, 1fr);
      align-items: baseline;
      gap: 0.25rem;
    }
  `,
  template: `
    <h2>Assigned to me</h2>
    <demo-read-notice
      what="your tickets"
      [state]="list()"
      [readAt]="store.ticketsCopy.readAt$.signal()"
    />
    @if (list().value; as result) {
      <ul class="stack tight">
        @for (ticket of result.rows; track lastingIdOf(ticket)) {
          <li>
            <span class="note">{{ ticketNumber(ticket.id) }}</span>
            <a
              class="title"
              [routerLink]="['/tickets', ticket.id]"
              queryParamsHandling="preserve"
              >{{ ticket.title }}</a
            >
          </li>
        }
      </ul>
      <p class="note">{{ countOfTickets(result.total ?? 0) }} open in all</p>
    } @else if (list().loading) {
      <p class="note">Loading…</p>
    }
  `,
})
export class MyTickets {
  protected readonly store = inject(DeskStore);
  private readonly account = inject(SessionStore).account$.signal;
  protected readonly list = requestSignal(this.store.assignedTo, () => this.account() ?? undefined);

  protected readonly countOfTickets = countOfTickets;
  protected readonly lastingIdOf = lastingIdOf;
  protected readonly ticketNumber = ticketNumber;
}
