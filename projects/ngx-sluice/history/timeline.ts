import type { StoreChange } from 'ngx-sluice';
import { changedKeys, extendStep, type Step, takeBack } from './step';

interface Rules<S> {
  readonly limit: number;
  readonly pick: readonly PropertyKey[] | undefined;
  readonly mergeWithin: number;
  skip(change: StoreChange<S>): boolean;
}

/** The steps behind and ahead of a store's state. */
export class Timeline<S extends object> {
  #past: Step[] = [];
  #future: Step[] = [];
  /** The latest step. It joins the past only later, since it may yet grow or cancel out. */
  #open: Step = new Map();
  /** The batch that last added to the open step, for a later one to merge with. */
  #latest?: { readonly label: string | undefined; readonly time: number };

  #batchId: number | undefined;
  /** Where the current batch's writes go. Undecided while it has changed nothing that counts. */
  #receiving: Step | 'nowhere' | 'undecided' = 'undecided';
  /** The states that `travel` wrote and `record` has yet to see, with their reverse steps. */
  readonly #travelled = new WeakMap<object, Step>();

  constructor(private readonly rules: Rules<S>) {}

  get canUndo(): boolean {
    return this.#open.size > 0 || this.#past.length > 0;
  }

  get canRedo(): boolean {
    return this.#open.size === 0 && this.#future.length > 0;
  }

  record(change: StoreChange<S>): void {
    const { previous, state, origin, label, batchId } = change;
    if (batchId !== this.#batchId) this.#receiving = origin === 'app' ? 'undecided' : 'nowhere';
    this.#batchId = batchId;

    const reverse = this.#travelled.get(state);
    if (reverse) {
      // What subscribers write in answer to an undo is part of it, and must not wipe out the redo.
      this.#travelled.delete(state);
      this.#receiving = reverse;
      return;
    }
    if (origin !== 'app' || this.#receiving === 'nowhere' || this.rules.skip(change)) return;
    const keys = changedKeys(previous, state, this.rules.pick);
    if (keys.length === 0) return;
    if (this.#receiving === 'undecided') this.#receiving = this.#stepFor(label);
    extendStep(this.#receiving, previous, state, keys);
  }

  /** Unless the current batch has made a step already, the rest of it makes none. */
  ignoreRestOfBatch(): void {
    if (this.#receiving === 'undecided') this.#receiving = 'nowhere';
  }

  /** Moves one step, if there is one. A `write` that throws leaves the steps as they were. */
  travel(direction: 'undo' | 'redo', state: S, write: (next: S) => void): void {
    this.#closeStep();
    this.#batchId = undefined;
    const [from, to] =
      direction === 'undo' ? [this.#past, this.#future] : [this.#future, this.#past];
    const step = from.at(-1);
    if (!step) return;

    const { next, reverse } = takeBack(step, state);
    if (next !== state) this.#travelled.set(next, reverse);
    write(next);
    from.pop();
    to.push(reverse);
  }

  clear(): void {
    this.#past = [];
    this.#future = [];
    this.#open = new Map();
    this.#batchId = this.#latest = undefined;
    this.#receiving = 'undecided';
  }

  /** Also forgets what subscribers write in answer to the reset. */
  reset(): void {
    const batchId = this.#batchId;
    this.clear();
    this.#batchId = batchId;
    this.#receiving = 'nowhere';
  }

  #stepFor(label: string | undefined): Step {
    const [latest, time] = [this.#latest, Date.now()];
    const { mergeWithin } = this.rules;
    const follows = latest && mergeWithin > 0 && Math.abs(time - latest.time) <= mergeWithin;
    if (!follows || latest.label !== label) this.#closeStep();
    this.#latest = { label, time };
    return this.#open;
  }

  #closeStep(): void {
    this.#latest = undefined;
    if (this.#open.size === 0) return;
    if (this.#past.push(this.#open) > this.rules.limit) this.#past.shift();
    this.#future = [];
    this.#open = new Map();
  }
}
