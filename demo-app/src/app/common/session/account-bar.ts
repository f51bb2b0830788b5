import { ChangeDetectionStrategy, Component, inject, input } from '@angular/core';
import { UnsavedText } from '../unsaved-text';
import { accountNames, SessionStore } from './session.store';

/** Who is signed in, and the way out. */
@Component({
  selector: 'demo-account-bar',
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'row' },
  template: `
    @if (session.account$.signal(); as account) {
      <span class="note">{{ accountNames[account] }}</span>
      <button type="button" (click)="signOut()">Sign out</button>
    }
  `,
})
export class AccountBar {
  /** Whether a sign-out would drop text that outlasts its form. */
  readonly hasOtherText = input(false);

  protected readonly session = inject(SessionStore);
  protected readonly accountNames = accountNames;
  private readonly unsavedText = inject(UnsavedText);

  protected signOut(): void {
    if (this.unsavedText.mayDrop({ hasOtherText: this.hasOtherText() })) this.session.signOut();
  }
}
