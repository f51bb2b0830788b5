import { BehaviorSubject } from 'rxjs';
import { GraphNode } from './graph-node';
import { schedule } from './rounds';

/** Counts the writes to all sources. A node checked at the current epoch is up to date. */
export let epoch = 0;

/** A root of the graph: a store's visible state, or an effect's status. */
export class SourceNode<T = unknown> extends GraphNode<T> {
  /** Emits at the write itself, ahead of delivery, which is how signals stay current in a batch. */
  readonly subject: BehaviorSubject<T>;
  readonly #name: string;

  constructor(name: string, initial: T) {
    super([]);
    this.#name = name;
    this.subject = new BehaviorSubject((this.result = initial));
    this.version = 1;
  }

  refresh(): void {
    // A source is always current.
  }

  /** Call it inside a transaction. */
  set(value: T): void {
    if (value === this.result) return;
    this.result = value;
    this.version++;
    epoch++;
    schedule(this, this.#name);
    this.subject.next(value);
  }
}
