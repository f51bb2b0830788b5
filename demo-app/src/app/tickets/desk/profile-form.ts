import {
  ChangeDetectionStrategy,
  Component,
  computed,
  DestroyRef,
  inject,
  signal,
} from '@angular/core';
import { form, required, submit } from '@angular/forms/signals';
import { Draft, draftOf, serverErrors } from 'ngx-sluice/forms';
import { untilQueued } from 'ngx-sluice/remote';
import { describeFailure, statusOf } from '../../common/network/failures';
import { SessionStore } from '../../common/session/session.store';
import { UnsavedText } from '../../common/unsaved-text';
import { DeskApi } from '../data/desk-api';
import { DeskStore } from '../data/desk.store';
import { Profile } from '../data/profile';
import { FailureList } from './failure-list';
import { failuresOf } from './failures-of';
import { Pane } from './pane';
import { ReadNotice } from './read-notice';
import { TextField } from './text-field';

/** Edits the account's profile. The server checks the address, and refuses an edit of an old version. */
@Component({
  selector: 'demo-profile-form',
  imports: [FailureList, Pane, ReadNotice, TextField],
  changeDetection: ChangeDetectionStrategy.OnPush,
  templateUrl: './profile-form.html',
})
export class ProfileForm {
  protected readonly store = inject(DeskStore);
  private readonly api = inject(DeskApi);
  private readonly lifetime = inject(DestroyRef);

  private readonly profile$ = this.store.select('me');
  protected readonly profile = this.profile$.signal;
  // The template shows the fields only while the draft has a value.
  protected readonly draft = draftOf(this.profile$, {
    owner: inject(SessionStore).account$.signal,
  }) as Draft<Profile>;
  protected readonly fields = form(this.draft, ({ name, email }) => {
    required(name, { message: 'Give a name.' });
    required(email, { message: 'Give an email address.' });
  });

  protected readonly formError = signal('');
  protected readonly hasSaved = signal(false);
  /** Saves that failed when the form no longer waited for them, as after a time offline. */
  protected readonly failures = computed(() =>
    failuresOf(this.store).filter(({ subject }) => subject === 'profile'),
  );
  protected readonly renaming = signal('');

  constructor() {
    inject(UnsavedText).watch(this.draft.dirty);
  }

  // #region save
  protected save(): void {
    if (!this.draft.dirty()) return;
    void submit(this.fields, async () => {
      this.formError.set('');
      const outcome = await this.draft.save((changes) =>
        untilQueued(this.store.me.update(changes)),
      );
      this.hasSaved.set(outcome.status !== 'failed');
      if (outcome.status !== 'failed' || this.lifetime.destroyed) return;
      // The form has the text back and shows the error, so the queue need not.
      this.store.me.failed$.value.find(({ error }) => error === outcome.error)?.discard();
      const advice = statusOf(outcome.error) === 412 ? ' Save again to keep your text.' : '';
      return serverErrors(this.fields, outcome.error, {
        onFormError: (message) => this.formError.set(message + advice),
      });
    });
  }
  // #endregion

  protected revert(): void {
    this.draft.revert();
    this.formError.set('');
  }

  protected renameElsewhere(): void {
    this.api.renameElsewhere().subscribe({
      next: ({ name }) =>
        this.renaming.set(`The server now has “${name}”. Edit the form, and save.`),
      error: (error) => this.renaming.set(`Not renamed. ${describeFailure(error)}`),
    });
  }
}
