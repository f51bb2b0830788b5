import { Account, accountNames } from '../../common/session/session.store';

/** A temporary id means nothing to the user, so it never shows. */
export function ticketNumber(id: number): string {
  return id > 0 ? `#${id}` : 'New';
}

export function ticketName(id: number): string {
  return id > 0 ? `ticket ${id}` : 'the new ticket';
}

export function countOfTickets(count: number): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? 'ticket' : 'tickets'}`;
}

export function assigneeName(assignee: Account | null | undefined): string {
  return assignee ? accountNames[assignee] : 'nobody';
}
