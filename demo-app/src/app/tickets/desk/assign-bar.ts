import { ChangeDetectionStrategy, Component, inject, input, output, signal } from '@angular/core';
import { FormsModule } from '@angular/forms';
import { Account, SessionStore } from '../../common/session/session.store';
import { DeskStore } from '../data/desk.store';
import { Ticket } from '../data/ticket';
import { assigneeName } from './ticket-words';

/** Assigns the chosen tickets with one request. */
@Component({
  selector: 'demo-assign-bar',
  imports: [FormsModule],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'row' },
  styles: `
    :host {
      flex-wrap: nowrap;
      min-width: 0;
      white-space: nowrap;
    }

    select {
      text-overflow: ellipsis;
    }

    button {
      flex: none;
    }
  `,
  template: `
    <span class="note">{{ tickets().length }} chosen</span>
    <select aria-label="Assignee" [(ngModel)]="assignee">
      @for (choice of choices; track choice) {
        <option [ngValue]="choice">To {{ assigneeName(choice) }}</option>
      }
    </select>
    <button type="button" [attr.aria-disabled]="tickets().length === 0" (click)="assign()">
      Assign
    </button>
  `,
})
export class AssignBar {
  readonly tickets = input.required<readonly Ticket[]>();
  readonly assigned = output();

  private readonly store = inject(DeskStore);
  protected readonly choices: readonly (Account | null)[] = ['upper', 'lower', null];
  protected readonly assignee = signal(inject(SessionStore).snapshot.account);

  protected readonly assigneeName = assigneeName;

  protected assign(): void {
    const ids = this.tickets().map(({ id }) => id);
    if (ids.length === 0) return;
    this.store.assign(ids, this.assignee());
    this.assigned.emit();
  }
}
