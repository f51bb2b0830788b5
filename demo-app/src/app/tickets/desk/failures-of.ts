import { QueuedChange } from 'ngx-sluice/remote';
import { describeFailure, statusOf } from '../../common/network/failures';
import { assigneeName, countOfTickets, ticketName } from './ticket-words';
import { DeskStore } from '../data/desk.store';
import { Ticket } from '../data/ticket';

/** A failed change, in the user's words. */
export interface Failure {
  /** The ticket's id, by which the page puts the failure beside its row. */
  readonly subject: number | 'profile';
  /** It quotes any typed text, which may be nowhere else by now. */
  readonly what: string;
  readonly why: string;
  readonly canRetry: boolean;
  readonly change: Pick<QueuedChange<unknown, unknown>, 'key' | 'error' | 'retry' | 'discard'>;
}

/** The failed changes of the tickets, the comments and the profile, as one list. */
export function failuresOf({ tickets, comments, me }: DeskStore): Failure[] {
  return [
    ...tickets.failed$.signal().map((change) => failure(change, change.id, describe(change))),
    ...comments.failed$
      .signal()
      .flatMap((change) =>
        change.kind === 'create'
          ? failure(
              change,
              change.input.ticketId,
              `your comment “${change.input.text}” on ${ticketName(change.input.ticketId)}`,
            )
          : [],
      ),
    ...me.failed$.signal().map((change) => {
      const fields = Object.entries(change.input).map(([field, text]) => `${field} “${text}”`);
      return failure(change, 'profile', `your ${fields.join(' and ')}`);
    }),
  ];
}

function failure(change: Failure['change'], subject: Failure['subject'], what: string): Failure {
  const status = statusOf(change.error);
  const why = describeFailure(change.error) + (status === 412 ? ' Retry overwrites that.' : '');
  // The server would refuse the same text again.
  return { change, subject, what, why, canRetry: status !== 422 };
}

function describe({ kind, id, input, action }: QueuedChange<Ticket, number>): string {
  if (kind === 'create') return `the new ticket “${input.title}”`;
  if (action?.name === 'vote') return `your vote for ${ticketName(id)}`;
  if (action)
    return `assigning ${countOfTickets(action.ids.length)} to ${assigneeName(input?.assignee)}`;
  return `${input?.status === 'closed' ? 'closing' : 'reopening'} ${ticketName(id)}`;
}
