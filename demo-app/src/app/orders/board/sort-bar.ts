import { TitleCasePipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { FiltersStore } from '../data/filters.store';
import { columns } from '../data/order-queries';

@Component({
  selector: 'demo-sort-bar',
  imports: [TitleCasePipe],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { role: 'group', 'aria-label': 'Sort by' },
  styles: `
    :host {
      display: flex;
      flex-wrap: wrap;
      padding: 0 0.5rem;
      border-bottom: 1px solid var(--line);
    }

    button {
      font-size: 0.8125rem;
    }

    [aria-pressed='true'] {
      color: var(--water);
    }
  `,
  template: `
    @let sort = filters.state().sort;
    @for (column of columns; track column) {
      <button
        class="quiet"
        type="button"
        [attr.aria-pressed]="column === sort.by"
        (click)="filters.sortBy(column)"
      >
        {{ column | titlecase }} {{ column !== sort.by ? '' : sort.descending ? '↓' : '↑' }}
      </button>
    }
  `,
})
export class SortBar {
  protected readonly filters = inject(FiltersStore);
  protected readonly columns = columns;
}
