import { AsyncPipe, DecimalPipe, TitleCasePipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { FormsModule } from '@angular/forms';
import { FiltersStore } from '../data/filters.store';

@Component({
  selector: 'demo-filter-bar',
  imports: [AsyncPipe, DecimalPipe, FormsModule, TitleCasePipe],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'row', role: 'search' },
  styleUrl: './filter-bar.css',
  template: `
    <input
      type="search"
      aria-label="Search orders"
      placeholder="Search by customer, product or number"
      [ngModel]="filters.state().query"
      (ngModelChange)="filters.patchState({ query: $event }, 'search')"
    />
    <div class="segments" role="radiogroup" aria-label="Status">
      @for (option of filters.counts$ | async; track option.status) {
        <label>
          <input
            type="radio"
            name="status"
            [checked]="option.status === filters.state().status"
            (change)="filters.patchState({ status: option.status }, 'filter')"
          />
          {{ option.status | titlecase }} <span class="note">{{ option.count | number }}</span>
        </label>
      }
    </div>
  `,
})
export class FilterBar {
  protected readonly filters = inject(FiltersStore);
}
