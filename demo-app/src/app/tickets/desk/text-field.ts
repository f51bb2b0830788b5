import { ChangeDetectionStrategy, Component, computed, input } from '@angular/core';
import { FieldTree, FormField } from '@angular/forms/signals';

/** A labelled input with its messages, the form's own and the server's. */
@Component({
  selector: 'demo-text-field',
  imports: [FormField],
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    <label class="field">
      <span>{{ label() }}</span>
      <input
        [formField]="field()"
        [attr.aria-invalid]="!!message()"
        [attr.aria-describedby]="message() ? label() + '-message' : null"
      />
    </label>
    @if (message()) {
      <p class="error" role="alert" [id]="label() + '-message'">{{ message() }}</p>
    }
  `,
})
export class TextField {
  /** One word, since it also makes the message's id. */
  readonly label = input.required<string>();
  readonly field = input.required<FieldTree<string>>();
  /** For a field that starts empty: its messages wait until the user has tried to submit. */
  readonly isQuiet = input(false);

  protected readonly message = computed(() => {
    const errors = this.isQuiet() ? [] : this.field()().errors();
    return errors.map(({ message }) => message).join(' ');
  });
}
