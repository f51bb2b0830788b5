import {
  ChangeDetectionStrategy,
  Component,
  computed,
  inject,
  input,
  linkedSignal,
  output,
} from '@angular/core';
import { form, validate } from '@angular/forms/signals';
import { SessionStore } from '../../common/session/session.store';
import { UnsavedText } from '../../common/unsaved-text';
import { TextField } from './text-field';

/** A form for one new text, such as a title or a comment. It empties as it hands the text over. */
@Component({
  selector: 'demo-text-form',
  imports: [TextField],
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    <form
      class="stack tight"
      novalidate
      autocomplete="off"
      (submit)="$event.preventDefault(); submit()"
    >
      <demo-text-field [label]="label()" [field]="field" [isQuiet]="!wasRefused()" />
      <div>
        <button class="primary" type="submit" [attr.aria-disabled]="isDisabled()">
          {{ action() }}
        </button>
      </div>
    </form>
  `,
})
export class TextForm {
  readonly label = input.required<string>();
  readonly action = input.required<string>();
  readonly limit = input.required<number>();
  readonly isDisabled = input(false);
  /** What the text is about. The form starts afresh when that or the account changes. */
  readonly subject = input<unknown>();
  readonly submitted = output<string>();

  private readonly account = inject(SessionStore).account$.signal;
  private readonly context = computed(() => [this.subject(), this.account()]);
  private readonly text = linkedSignal({ source: this.context, computation: () => '' });
  protected readonly wasRefused = linkedSignal({ source: this.context, computation: () => false });
  // Not `maxLength`, which would cut off what the user pastes.
  protected readonly field = form(this.text, (text) =>
    validate(text, ({ value }) => {
      const { length } = value().trim();
      if (length === 0) return { kind: 'blank', message: `Write a ${this.label().toLowerCase()}.` };
      if (length <= this.limit()) return null;
      return { kind: 'long', message: `Use at most ${this.limit()} characters.` };
    }),
  );

  constructor() {
    inject(UnsavedText).watch(computed(() => this.text().trim() !== ''));
  }

  protected submit(): void {
    if (this.isDisabled()) return;
    this.wasRefused.set(this.field().invalid());
    if (this.wasRefused()) return;
    const text = this.text().trim();
    this.text.set('');
    this.submitted.emit(text);
  }
}
