import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { Router } from '@angular/router';
import { temporaryId } from 'ngx-sluice/remote';
import { DeskStore } from '../data/desk.store';
import { Pane } from './pane';
import { TextForm } from './text-form';

/** Creates a ticket and opens it at once, so that the user can comment before the server has answered. */
@Component({
  selector: 'demo-new-ticket',
  imports: [Pane, TextForm],
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    <demo-pane heading="New ticket">
      <demo-text-form label="Title" action="Create" [limit]="80" (submitted)="create($event)" />
    </demo-pane>
  `,
})
export class NewTicket {
  private readonly tickets = inject(DeskStore).tickets;
  private readonly router = inject(Router);

  protected create(title: string): void {
    const id = temporaryId('number');
    this.tickets.create({ id, title, status: 'open', assignee: null, votes: 0, version: 0 });
    void this.router.navigate(['/tickets', id], {
      queryParamsHandling: 'preserve',
      replaceUrl: true,
    });
  }
}
