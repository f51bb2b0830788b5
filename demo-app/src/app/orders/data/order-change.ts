import { Entities } from 'ngx-sluice/entities';
import { NewOrder, Order } from './order';

/** Changes carry absolute values, so applying one twice is the same as applying it once. */
export type OrderChange =
  | ({ readonly kind: 'create' } & NewOrder)
  | { readonly kind: 'edit'; readonly id: string; readonly fields: EditableFields }
  | { readonly kind: 'delete'; readonly id: string };

export type EditableFields = Partial<Pick<Order, 'quantity' | 'status'>>;

/** The orders as they will be if the server accepts the change. */
export function applyChange(orders: Entities<Order>, change: OrderChange): Entities<Order> {
  switch (change.kind) {
    case 'create': {
      const { id, customer, product, quantity } = change;
      if (orders.has(id)) return orders;
      const unsaved = { number: null, status: 'open', version: 0, deleted: false } as const;
      return orders.upsert({ id, customer, product, quantity, ...unsaved });
    }
    case 'edit':
      return orders.update(change.id, change.fields);
    case 'delete':
      return orders.update(change.id, { deleted: true });
  }
}

/** A page can be read before a save and arrive after it, so an answer counts only if it is newer. */
export function keepNewest(orders: Entities<Order>, answers: readonly Order[]): Entities<Order> {
  return orders.upsert(
    answers.filter(({ id, version }) => version > (orders.get(id)?.version ?? 0)),
  );
}
