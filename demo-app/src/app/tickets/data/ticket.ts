import { Account } from '../../common/session/session.store';

export interface Ticket {
  /** A negative id is temporary: the server has yet to give the ticket its own. */
  readonly id: number;
  readonly title: string;
  readonly status: 'open' | 'closed';
  readonly assignee: Account | null;
  readonly votes: number;
  /** Rises with every write on the server. */
  readonly version: number;
}

export interface TicketComment {
  readonly id: number;
  readonly ticketId: number;
  readonly author: Account | null;
  readonly text: string;
}

export interface TicketSearch {
  readonly page: number;
  readonly status: Ticket['status'] | 'all';
  readonly search: string;
  readonly sort: 'id' | 'title' | 'votes';
  readonly descending: boolean;
}

export interface TicketPage {
  readonly rows: readonly Ticket[];
  readonly total: number;
}

export const pageSize = 15;
