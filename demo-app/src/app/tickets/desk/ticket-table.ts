import { DecimalPipe } from '@angular/common';
import {
  ChangeDetectionStrategy,
  Component,
  computed,
  inject,
  input,
  linkedSignal,
} from '@angular/core';
import { debounce, form, FormField } from '@angular/forms/signals';
import { RouterLink } from '@angular/router';
import { requestSignal } from 'ngx-sluice/requests';
import { urlModel } from 'ngx-sluice/router';
import * as z from 'zod/mini';
import { DeskStore } from '../data/desk.store';
import { pageSize, Ticket, TicketSearch } from '../data/ticket';
import { AssignBar } from './assign-bar';
import { FailureList } from './failure-list';
import { Failure, failuresOf } from './failures-of';
import { KeepFocus } from './keep-focus';
import { lastingIdOf } from './lasting-id';
import { ReadNotice } from './read-notice';
import { StatusButton } from './status-button';
import { assigneeName, countOfTickets, ticketName, ticketNumber } from './ticket-words';

/** One page of the tickets. The server pages, sorts and filters them, as the URL says. */
@Component({
  selector: 'demo-ticket-table',
  imports: [AssignBar, DecimalPipe, FailureList, FormField, ReadNotice, RouterLink, StatusButton],
  changeDetection: ChangeDetectionStrategy.OnPush,
  hostDirectives: [KeepFocus],
  host: { class: 'card', role: 'region', 'aria-label': 'Tickets' },
  templateUrl: './ticket-table.html',
  styleUrl: './ticket-table.css',
})
export class TicketTable {
  /** What the pane shows. Its failures are listed there. */
  readonly openSubject = input<Failure['subject']>();

  protected readonly store = inject(DeskStore);

  // #region url
  // Links, reloads and Back all work. A new search or sort starts at page 1.
  protected readonly params = urlModel(
    { page: 1, status: 'open', search: '', sort: 'id', descending: true },
    { schema, pageKey: 'page', replaceUrl: (before, after) => before.search !== after.search },
  );
  protected readonly filters = form(this.params, ({ search }) => debounce(search, 250));
  protected readonly list = requestSignal(this.store.list, this.params, { keepPrevious: true });
  // #endregion

  protected readonly rows = computed(() => this.list().value?.rows ?? []);
  protected readonly total = computed(() => this.list().value?.total ?? 0);
  protected readonly pageCount = computed(() => Math.max(1, Math.ceil(this.total() / pageSize)));

  /** Another page or search starts with nothing chosen. */
  protected readonly chosenIds = linkedSignal<TicketSearch, readonly (number | string)[]>({
    source: this.params,
    computation: () => [],
  });
  protected readonly chosen = computed(() =>
    this.rows().filter((ticket) => this.chosenIds().includes(lastingIdOf(ticket))),
  );

  private readonly failures = computed(() =>
    failuresOf(this.store).filter(({ subject }) => subject !== this.openSubject()),
  );
  protected readonly failuresWithoutRow = computed(() =>
    this.failures().filter(({ subject }) => !this.rows().some(({ id }) => id === subject)),
  );

  protected readonly columns = [
    { sort: 'id', name: 'No.' },
    { sort: 'title', name: 'Title' },
    { sort: 'votes', name: 'Votes' },
  ] as const;
  protected readonly assigneeName = assigneeName;
  protected readonly countOfTickets = countOfTickets;
  protected readonly lastingIdOf = lastingIdOf;
  protected readonly ticketName = ticketName;
  protected readonly ticketNumber = ticketNumber;

  protected failuresBeside({ id }: Ticket): readonly Failure[] {
    return this.failures().filter(({ subject }) => subject === id);
  }

  protected toggle(ticket: Ticket): void {
    const id = lastingIdOf(ticket);
    this.chosenIds.update((ids) =>
      ids.includes(id) ? ids.filter((other) => other !== id) : [...ids, id],
    );
  }

  /** Choosing the same column again turns the order round. */
  protected sortBy(sort: TicketSearch['sort']): void {
    this.params.update((params) => ({
      ...params,
      sort,
      descending: params.sort === sort ? !params.descending : sort !== 'title',
    }));
  }

  /** From a page beyond the last, it goes to the last. */
  protected previousPage(): void {
    const last = this.list().value ? this.pageCount() : Infinity;
    this.filters.page().value.update((page) => Math.max(1, Math.min(page - 1, last)));
  }

  protected nextPage(): void {
    if (this.params().page < this.pageCount()) this.filters.page().value.update((page) => page + 1);
  }
}

const schema = z.object({
  page: z.int().check(z.minimum(1)),
  status: z.enum(['open', 'closed', 'all']),
  search: z.string(),
  sort: z.enum(['id', 'title', 'votes']),
  descending: z.boolean(),
});
