import { inject, Injectable } from '@angular/core';
import { resetStore, Store } from 'ngx-sluice';
import { trackHistory } from 'ngx-sluice/history';
import { persist } from 'ngx-sluice/persist';
import * as z from 'zod/mini';
import { SessionStore } from '../../common/session/session.store';
import { OrdersStore } from './orders.store';

/** The form for a new order, as typed so far. */
@Injectable({ providedIn: 'root' })
export class DraftStore extends Store<Draft> {
  private readonly orders = inject(OrdersStore).orders;

  // #region draft
  // A run of typing in one field is one undo.
  readonly history = trackHistory(this, { mergeWithin: 1000 });

  constructor() {
    super(emptyDraft, { name: 'draft', freeze: 'strict' });
    persist(this, { key: 'orders.draft', schema, sync: true });
    inject(SessionStore).left$.subscribe(() => resetStore(this));
  }
  // #endregion

  /** Sends the draft, which the form has validated, and starts a new one. Returns the order's id. */
  place(): string {
    const id = crypto.randomUUID();
    const { customer, product, quantity } = this.snapshot;
    this.orders.create({
      id,
      number: null,
      customer: customer.trim(),
      product: product.trim(),
      quantity: quantity ?? 1,
      status: 'open',
      version: 0,
    });
    this.patchState(emptyDraft, 'place');
    // An undo here would look as if it took the order back.
    this.history.clear();
    return id;
  }
}

const schema = z.object({
  customer: z.string(),
  product: z.string(),
  quantity: z.nullable(z.number()),
});
type Draft = z.infer<typeof schema>;

const emptyDraft: Draft = { customer: '', product: '', quantity: 1 };
