import { ViewQuery } from 'ngx-sluice/entities';
import { Order, OrderStatus, orderStatuses } from './order';

export const columns = ['number', 'customer', 'product', 'quantity', 'status'] as const;
export type Column = (typeof columns)[number];

/** Every word of the query must appear in the order's number, customer or product. */
export function matching(query: string): ViewQuery<Order>['where'] {
  const words = query.toLowerCase().match(/\S+/g);
  if (!words) return undefined;
  return ({ number, customer, product }) => {
    const text = `#${number ?? ''} ${customer} ${product}`.toLowerCase();
    return words.every((word) => text.includes(word));
  };
}

export function withStatus(status: OrderStatus | 'all'): ViewQuery<Order>['where'] {
  return status === 'all' ? undefined : (order) => order.status === status;
}

/** Ties go newest first, so that every tab shows the same order. */
export function sortedBy({
  by,
  descending,
}: {
  by: Column;
  descending: boolean;
}): ViewQuery<Order>['compare'] {
  const compare = ascending[by];
  return (a, b) => (descending ? compare(b, a) : compare(a, b)) || ascending.number(b, a);
}

const { compare: compareTexts } = new Intl.Collator('en');
const unplaced = Number.MAX_SAFE_INTEGER;

const ascending: Record<Column, (a: Order, b: Order) => number> = {
  number: (a, b) => (a.number ?? unplaced) - (b.number ?? unplaced),
  customer: (a, b) => compareTexts(a.customer, b.customer),
  product: (a, b) => compareTexts(a.product, b.product),
  quantity: (a, b) => a.quantity - b.quantity,
  status: (a, b) => orderStatuses.indexOf(a.status) - orderStatuses.indexOf(b.status),
};
