import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import { SessionStore } from './session.store';

/** Offers a sign-in. Show it once the server has refused a change or a read for want of one. */
@Component({
  selector: 'demo-session-notice',
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'notice row spread', role: 'alert' },
  template: `
    <p><b>Paused.</b> The session has expired, and your changes are kept.</p>
    <button type="button" (click)="signInAgain()">Sign in again</button>
  `,
})
export class SessionNotice {
  private readonly session = inject(SessionStore);

  protected signInAgain(): void {
    const { account } = this.session.snapshot;
    if (account) this.session.signIn(account);
  }
}
