import { Order } from '../data/order';

/** An order with the id `order-<number>`. */
export function anOrder(number: number, fields: Partial<Order> = {}): Order {
  return {
    id: `order-${number}`,
    number,
    customer: 'Millrace Works',
    product: 'Gate seal',
    quantity: 1,
    status: 'open',
    version: 1,
    ...fields,
  };
}
