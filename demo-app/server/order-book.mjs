import { HttpProblem } from './http-problem.mjs';
import { sampleOrder } from './sample-orders.mjs';

const sampleCount = 10_000;
const pageSize = 250;
const pageCount = sampleCount / pageSize;

/**
 * The server's orders. Each write raises an order's `version`, and a deleted order stays as a
 * tombstone, so a client can always tell which of two answers is the newer.
 */
export class OrderBook {
  #orders = new Map();
  #histories = new Map();
  #firstNumber;

  constructor(firstNumber) {
    this.#firstNumber = firstNumber;
    for (let number = firstNumber; number < firstNumber + sampleCount; number++) {
      const order = { ...sampleOrder(number), version: 1, deleted: false };
      this.#orders.set(order.id, order);
    }
  }

  /** Every order and tombstone, newest first. */
  all() {
    return [...this.#orders.values()].reverse();
  }

  /** Newest first. New orders make page 1 longer, so no write moves a row to another page. */
  page(page) {
    if (page > pageCount) return { page, pageCount, orders: [] };
    const start = (pageCount - page) * pageSize;
    const orders = [...this.#orders.values()].slice(
      start,
      page === 1 ? Infinity : start + pageSize,
    );
    return { page, pageCount, orders: orders.reverse() };
  }

  detail(id) {
    return { ...this.#find(id), history: this.#histories.get(id) ?? [] };
  }

  /** The client chooses the id, so sending the same order twice creates it once. */
  create(id, fields) {
    if (this.#orders.has(id)) return this.#find(id);
    const number = this.#firstNumber + this.#orders.size;
    return this.#write(
      { id, number, ...fields, status: 'open', version: 0, deleted: false },
      'Placed',
    );
  }

  edit(id, fields) {
    const order = this.#find(id);
    if (order.deleted) throw new HttpProblem(410, 'The order has been deleted.');
    const changes = Object.entries(fields).map(([field, value]) => `${field} to ${value}`);
    return this.#write({ ...order, ...fields }, `Set ${changes.join(' and ')}`);
  }

  delete(id) {
    const order = this.#find(id);
    return order.deleted ? order : this.#write({ ...order, deleted: true }, 'Deleted');
  }

  #find(id) {
    const order = this.#orders.get(id);
    if (!order) throw new HttpProblem(404, 'There is no such order.');
    return order;
  }

  #write(changed, summary) {
    const order = { ...changed, version: changed.version + 1 };
    const event = { version: order.version, at: new Date().toISOString(), summary };
    this.#orders.set(order.id, order);
    this.#histories.set(order.id, [event, ...(this.#histories.get(order.id) ?? [])].slice(0, 20));
    return order;
  }
}
