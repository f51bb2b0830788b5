import { HttpProblem } from './http-problem.mjs';
import { OrderBook } from './order-book.mjs';

/** The demo's two accounts, each with orders of its own. The name is all that signing in takes. */
export class Accounts {
  #firstNumbers = new Map([
    ['upper', 1],
    ['lower', 500_001],
  ]);
  #books = new Map();

  /** Returns the account, or throws a 401 if there is none of that name. */
  check(account) {
    if (this.#firstNumbers.has(account)) return account;
    throw new HttpProblem(401, 'Sign in as "upper" or "lower".');
  }

  bookOf(account) {
    const firstNumber = this.#firstNumbers.get(this.check(account));
    if (!this.#books.has(account)) this.#books.set(account, new OrderBook(firstNumber));
    return this.#books.get(account);
  }
}

/** A request that names no account is taken as the first one's, so that `curl` needs no header. */
export function accountOf(request) {
  return request.get('Authorization')?.replace(/^Bearer /, '') ?? 'upper';
}
