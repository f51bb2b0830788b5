import { type Link, LinkedList } from '../../graph/linked-list';

/** A call, as far as the line is concerned. */
export interface Waiter {
  place?: Link<Waiter>;
  takeTurn(): void;
}

/** Gives the turn to the oldest call that has not settled. */
export class Line {
  readonly #waiters = new LinkedList<Waiter>();
  #turn?: Link<Waiter>;
  #passing = false;

  join(waiter: Waiter): void {
    waiter.place = this.#waiters.push(waiter);
    this.#passTurn();
  }

  leave(waiter: Waiter): void {
    if (waiter.place) this.#waiters.remove(waiter.place);
    waiter.place = undefined;
    this.#passTurn();
  }

  /** A loop, so that a backlog of finished calls does not deepen the stack. */
  #passTurn(): void {
    if (this.#passing) return;
    this.#passing = true;
    while (this.#turn !== this.#waiters.first) (this.#turn = this.#waiters.first)?.item.takeTurn();
    this.#passing = false;
  }
}
