import { ChangeDetectionStrategy, Component, input } from '@angular/core';
import { Failure } from './failures-of';

/** Failed changes, which wait for the user to retry or discard them. */
@Component({
  selector: 'demo-failure-list',
  changeDetection: ChangeDetectionStrategy.OnPush,
  styles: `
    :host {
      display: grid;
      gap: 0.25rem;

      &:empty {
        display: none;
      }
    }

    .row {
      padding: 0.375rem 0.75rem;
      border-radius: 0.5rem;
      background: var(--failure-tint, color-mix(in srgb, var(--red) 8%, transparent));
    }

    p {
      flex: 1 1 14rem;
    }
  `,
  template: `
    @for (failure of failures(); track failure.change.key) {
      <div class="row">
        <p class="error" role="alert"><b>Not saved:</b> {{ failure.what }}. {{ failure.why }}</p>
        <div>
          @if (failure.canRetry) {
            <button
              class="quiet"
              type="button"
              [attr.aria-label]="'Retry ' + failure.what"
              (click)="failure.change.retry()"
            >
              Retry
            </button>
          }
          <button
            class="quiet"
            type="button"
            [attr.aria-label]="'Discard ' + failure.what"
            (click)="failure.change.discard()"
          >
            Discard
          </button>
        </div>
      </div>
    }
  `,
})
export class FailureList {
  readonly failures = input.required<readonly Failure[]>();
}
