import { inject, Injectable } from '@angular/core';
import { Store } from 'ngx-sluice';
import { entities, Entities } from 'ngx-sluice/entities';
import { offlineCopy, outbox } from 'ngx-sluice/outbox';
import {
  Outbox,
  remoteAction,
  remoteBulkAction,
  remoteCollection,
  remoteLookup,
  remoteQuery,
  remoteValue,
} from 'ngx-sluice/remote';
import { Account, SessionStore } from '../../common/session/session.store';
import { DeskApi } from './desk-api';
import { Profile } from './profile';
import { Ticket, TicketComment, TicketSearch } from './ticket';

/** The tickets, their comments and the account's profile, with the changes that are on their way. */
@Injectable({ providedIn: 'root' })
export class DeskStore extends Store<{
  readonly tickets: Entities<Ticket>;
  readonly comments: Entities<TicketComment>;
  readonly me?: Profile;
}> {
  private readonly api = inject(DeskApi);
  private readonly session = inject(SessionStore);

  // #region tickets
  readonly tickets = remoteCollection(this, 'tickets', {
    create: (ticket, context) => this.api.create(ticket, context),
    update: (id, changes, context) => this.api.update(id, changes, context),
    versionOf: (ticket) => ticket.version,
    ...this.queued('tickets'),
  });
  readonly list = remoteQuery(this.tickets, 'list', {
    fetch: (params: TicketSearch) => this.api.search(params),
    where: (ticket, { status, search }) =>
      (status === 'all' || ticket.status === status) &&
      ticket.title.toLowerCase().includes(search.trim().toLowerCase()),
    insertAt: ({ page }) => (page === 1 ? 'start' : undefined),
  });
  readonly assignedTo = remoteQuery(this.tickets, 'assignedTo', {
    fetch: (account: Account) => this.api.assignedTo(account),
    where: (ticket, account) => ticket.status === 'open' && ticket.assignee === account,
    insertAt: () => 'start',
  });
  readonly byId = remoteLookup(this.tickets, 'byId', { fetch: (id) => this.api.ticket(id) });
  readonly vote = remoteAction(this.tickets, 'vote', {
    apply: ({ votes }) => ({ votes: votes + 1 }),
    send: (id, _, context) => this.api.vote(id, context),
  });
  readonly assign = remoteBulkAction(this.tickets, 'assign', {
    apply: (_, assignee: Account | null) => ({ assignee }),
    send: (ids, assignee, context) => this.api.assign(ids, assignee, context),
  });
  readonly ticketsCopy = offlineCopy(this.tickets);
  // #endregion

  // #region rest
  readonly comments = remoteCollection(this, 'comments', {
    create: (comment, context) => this.api.comment(comment, context),
    references: { ticketId: this.tickets }, // waits for a new ticket's id
    concurrency: 1, // so comments arrive in the order that they were written
    ...this.queued('comments'),
  });
  readonly commentsOn = remoteQuery(this.comments, 'commentsOn', {
    fetch: ({ ticketId }: { ticketId: number }) => this.api.comments(ticketId),
    where: (comment, { ticketId }) => comment.ticketId === ticketId,
  });
  readonly commentsCopy = offlineCopy(this.comments);

  readonly me = remoteValue(this, 'me', {
    load: () => this.api.profile(),
    update: (changes, context) => this.api.saveProfile(changes, context),
    versionOf: (profile) => profile.version,
    ...this.queued('me'),
  });
  readonly meCopy = offlineCopy(this.me);

  constructor() {
    super({ tickets: entities(), comments: entities() }, { name: 'desk', freeze: 'strict' });
    this.me.load();
    this.session.renewed$.subscribe(() => this.reload());
  }

  reload(): void {
    for (const read of [this.list, this.assignedTo, this.byId, this.commentsOn]) read.invalidate();
    this.me.load();
  }

  /** Each account's changes outlast a reload. The page shows failures, so none is reported. */
  private queued(key: string): { outbox: Outbox; timeout: number; onError(): void } {
    const changes = outbox({ key, owner: this.session.account$.signal });
    this.session.renewed$.subscribe(() => changes.resume());
    return { outbox: changes, timeout: 30_000, onError: () => undefined };
  }
  // #endregion
}
