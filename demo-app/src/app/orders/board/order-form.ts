import {
  ChangeDetectionStrategy,
  Component,
  computed,
  inject,
  input,
  linkedSignal,
} from '@angular/core';
import {
  form,
  FormField,
  max,
  maxLength,
  min,
  pattern,
  required,
  validate,
} from '@angular/forms/signals';
import { Draft, draftOf } from 'ngx-sluice/forms';
import { maxQuantity, Order } from '../data/order';
import { describeFailure } from '../data/orders-api';
import { OrdersStore } from '../data/orders.store';
import { UnsavedText } from '../../common/unsaved-text';

/** Edits one order. Fields that the user has not touched follow the server, and typed ones stay. */
@Component({
  selector: 'demo-order-form',
  imports: [FormField],
  changeDetection: ChangeDetectionStrategy.OnPush,
  templateUrl: './order-form.html',
  styles: `
    form {
      gap: 0.5rem;
    }

    [role='alert'] {
      color: var(--red);
      font-size: 0.8125rem;
    }
  `,
})
export class OrderForm {
  /** When it goes, what has been typed stays, and cannot be saved unless it returns. */
  readonly order = input.required<Order | undefined>();

  private readonly orders = inject(OrdersStore).orders;
  // The template shows the fields only while the draft has a value.
  protected readonly draft = draftOf(this.order) as Draft<Order>;
  protected readonly fields = form(this.draft, (order) => {
    for (const name of [order.customer, order.product]) {
      required(name);
      pattern(name, /\S/);
      maxLength(name, 60);
    }
    required(order.quantity);
    min(order.quantity, 1);
    max(order.quantity, maxQuantity);
    validate(order.quantity, ({ value }) => (Number.isInteger(value()) ? null : { kind: 'whole' }));
  });

  protected readonly canSave = computed(
    () => !!this.order() && this.draft.dirty() && !this.fields().invalid(),
  );

  /** Why the last save failed, until the draft has nothing to save. */
  protected readonly failure = linkedSignal<boolean, string>({
    source: this.draft.dirty,
    // The rollback, which makes the draft dirty again, may reach the input after the outcome.
    computation: (isDirty, previous) => (isDirty && previous ? previous.value : ''),
  });

  constructor() {
    inject(UnsavedText).watch(this.draft.dirty);
  }

  protected async save(): Promise<void> {
    if (!this.canSave()) return;
    const outcome = await this.draft.save((changes, { id }) => this.orders.update(id, changes));
    if (outcome.status === 'failed') this.failure.set(describeFailure(outcome.error));
  }
}
