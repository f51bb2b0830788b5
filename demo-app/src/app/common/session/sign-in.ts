import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { accountNames, SessionStore } from './session.store';

@Component({
  selector: 'demo-sign-in',
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'card stack', role: 'region', 'aria-label': 'Sign in' },
  template: `
    <h2>Sign in</h2>
    <p class="note">Each account has orders and a profile of its own.</p>
    <div class="row">
      @for (account of accounts; track account) {
        <button class="primary" type="button" (click)="session.signIn(account)">
          {{ accountNames[account] }}
        </button>
      }
    </div>
  `,
})
export class SignIn {
  protected readonly session = inject(SessionStore);
  protected readonly accounts = ['upper', 'lower'] as const;
  protected readonly accountNames = accountNames;
}
