import { ChangeDetectionStrategy, Component, inject, input } from '@angular/core';
import { DeskStore } from '../data/desk.store';
import { Ticket } from '../data/ticket';
import { ticketName } from './ticket-words';

/** Closes an open ticket, or reopens a closed one. */
@Component({
  selector: 'demo-status-button',
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    @let isOpen = ticket().status === 'open';
    @let verb = isOpen ? 'Close' : 'Reopen';
    <button
      type="button"
      [class.quiet]="isQuiet()"
      [attr.aria-label]="verb + ' ' + ticketName(ticket().id)"
      (click)="tickets.update(ticket().id, { status: isOpen ? 'closed' : 'open' })"
    >
      {{ verb }}
    </button>
  `,
})
export class StatusButton {
  readonly ticket = input.required<Ticket>();
  readonly isQuiet = input(false);

  protected readonly tickets = inject(DeskStore).tickets;
  protected readonly ticketName = ticketName;
}
