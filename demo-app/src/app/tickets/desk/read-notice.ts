import { DatePipe } from '@angular/common';
import { ChangeDetectionStrategy, Component, inject, input } from '@angular/core';
import { RequestState } from 'ngx-sluice/requests';
import { describeFailure, needsSignIn } from '../../common/network/failures';
import { injectIsOffline } from '../../common/network/is-offline';
import { DeskStore } from '../data/desk.store';

/** Says why something is missing or may be out of date, and how old it is. */
@Component({
  selector: 'demo-read-notice',
  imports: [DatePipe],
  changeDetection: ChangeDetectionStrategy.OnPush,
  styles: `
    :host:empty {
      display: none;
    }
  `,
  template: `
    @let error = state().error;
    @if (isOffline() || error) {
      @let hasValue = state().value && !state().isPrevious;
      <div class="notice row spread">
        <p role="alert">
          <b>Cannot {{ hasValue ? 'refresh' : 'load' }} {{ what() }}.</b>
          @if (isOffline()) {
            There is no connection.
          } @else {
            {{ needsSignIn(error) ? 'The session has expired.' : describeFailure(error) }}
          }
          @if (hasValue && readAt()) {
            Last read on {{ readAt() | date: 'MMM d, y, HH:mm' }}.
          }
        </p>
        @if (!isOffline() && !needsSignIn(error)) {
          <button type="button" (click)="store.reload()">Try again</button>
        }
      </div>
    }
  `,
})
export class ReadNotice {
  readonly what = input.required<string>();
  readonly state = input.required<Omit<RequestState<unknown>, 'loading'>>();
  readonly readAt = input<number>();

  protected readonly store = inject(DeskStore);
  protected readonly isOffline = injectIsOffline();
  protected readonly describeFailure = describeFailure;
  protected readonly needsSignIn = needsSignIn;
}
