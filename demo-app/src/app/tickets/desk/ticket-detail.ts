import { TitleCasePipe } from '@angular/common';
import {
  ChangeDetectionStrategy,
  Component,
  computed,
  effect,
  inject,
  linkedSignal,
} from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { ActivatedRoute, Router } from '@angular/router';
import { signalOf } from 'ngx-sluice';
import { temporaryId } from 'ngx-sluice/remote';
import { requestSignal } from 'ngx-sluice/requests';
import { statusOf } from '../../common/network/failures';
import { injectIsOffline } from '../../common/network/is-offline';
import { SessionStore } from '../../common/session/session.store';
import { DeskStore } from '../data/desk.store';
import { FailureList } from './failure-list';
import { failuresOf } from './failures-of';
import { lastingIdOf } from './lasting-id';
import { Pane } from './pane';
import { ReadNotice } from './read-notice';
import { StatusButton } from './status-button';
import { TextForm } from './text-form';
import { assigneeName } from './ticket-words';

/** Marks the navigation that puts a new ticket's own id in the URL. It drops no text. */
export const sameTicket = Symbol('same ticket');

/** One ticket with its comments. The route's id may be a temporary one. */
@Component({
  selector: 'demo-ticket-detail',
  imports: [FailureList, Pane, ReadNotice, StatusButton, TextForm, TitleCasePipe],
  changeDetection: ChangeDetectionStrategy.OnPush,
  templateUrl: './ticket-detail.html',
  styles: `
    li {
      padding-top: 0.5rem;
      border-top: 1px solid var(--line);
    }
  `,
})
export class TicketDetail {
  protected readonly store = inject(DeskStore);
  private readonly account = inject(SessionStore).account$.signal;
  private readonly params = toSignal(inject(ActivatedRoute).params, { requireSync: true });
  private readonly routeId = computed(() => Number(this.params()['id']));

  readonly id = signalOf(() => this.store.tickets.idOf(this.routeId()));
  /** The id that the ticket was opened under. It stays when a new ticket gets its own. */
  protected readonly openedId = linkedSignal<number, number>({
    source: this.routeId,
    computation: (id, last) =>
      last && this.store.tickets.idOf(last.value).value === id ? last.value : id,
  });

  protected readonly ticket = requestSignal(this.store.byId, this.id);
  protected readonly comments = requestSignal(this.store.commentsOn, () =>
    this.ticket().value ? { ticketId: this.id() } : undefined,
  );
  protected readonly failures = computed(() =>
    failuresOf(this.store).filter(({ subject }) => subject === this.id()),
  );
  /** The older of the two reads. */
  protected readonly readAt = computed(() => {
    const { ticketsCopy, commentsCopy } = this.store;
    const times = [ticketsCopy, commentsCopy].flatMap(({ readAt$ }) => readAt$.signal() ?? []);
    return times.length > 0 ? Math.min(...times) : undefined;
  });
  protected readonly isGone = computed(() => statusOf(this.ticket().error) === 404);
  protected readonly isOffline = injectIsOffline();

  protected readonly assigneeName = assigneeName;
  protected readonly lastingIdOf = lastingIdOf;

  constructor() {
    const router = inject(Router);
    // A temporary id means nothing to another browser, so the URL takes the server's.
    effect(() => {
      if (this.id() === this.routeId() || router.currentNavigation()) return;
      void router.navigate(['/tickets', this.id()], {
        queryParamsHandling: 'preserve',
        replaceUrl: true,
        info: sameTicket,
      });
    });
  }

  protected comment(text: string): void {
    const id = temporaryId('number');
    this.store.comments.create({ id, ticketId: this.id(), author: this.account(), text });
  }
}
