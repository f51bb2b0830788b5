import type { StoreChange } from 'ngx-sluice';
import { applyStep, extendStep, type Step } from './step';

/** The steps behind and ahead of a store's state. */
export class Timeline<S extends object> {
  #past: Step[] = [];
  #future: Step[] = [];
  /** The latest batch's step. It joins the past only later, since the batch may yet cancel out. */
  #open: Step = new Map();

  #batchId: number | undefined;
  /** Where the current batch's writes go: nowhere, if they follow from a restore. */
  #receiving: Step | undefined;
  /** The states that `travel` wrote and `record` has yet to see, with their reverse steps. */
  readonly #travelled = new WeakMap<object, Step>();

  constructor(
    private readonly limit: number,
    private readonly pick: readonly PropertyKey[] | undefined,
  ) {}

  get canUndo(): boolean {
    return this.#open.size > 0 || this.#past.length > 0;
  }

  get canRedo(): boolean {
    return this.#open.size === 0 && this.#future.length > 0;
  }

  record({ previous, state, origin, batchId }: StoreChange<S>): void {
    const reverse = this.#travelled.get(state);
    if (reverse) {
      // What subscribers write in answer to an undo is part of it, and must not wipe out the redo.
      this.#travelled.delete(state);
      this.#receiving = reverse;
    } else {
      if (batchId !== this.#batchId) {
        this.#closeStep();
        this.#receiving = origin === 'app' ? this.#open : undefined;
      }
      if (origin === 'app' && this.#receiving) {
        extendStep(this.#receiving, previous, state, this.pick);
      }
    }
    this.#batchId = batchId;
  }

  /** Moves one step, if there is one. A `write` that throws leaves the steps as they were. */
  travel(direction: 'undo' | 'redo', state: S, write: (next: S) => void): void {
    this.#closeStep();
    const [from, to] =
      direction === 'undo' ? [this.#past, this.#future] : [this.#future, this.#past];
    const step = from.at(-1);
    if (!step) return;

    const { next, reverse } = applyStep(step, state);
    if (next !== state) this.#travelled.set(next, reverse);
    write(next);
    from.pop();
    to.push(reverse);
  }

  clear(): void {
    this.#past = [];
    this.#future = [];
    this.#open = new Map();
    this.#batchId = this.#receiving = undefined;
  }

  #closeStep(): void {
    this.#batchId = undefined;
    if (this.#open.size === 0) return;
    if (this.#past.push(this.#open) > this.limit) this.#past.shift();
    this.#future = [];
    this.#open = new Map();
  }
}
