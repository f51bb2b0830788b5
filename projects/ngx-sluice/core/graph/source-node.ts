import { BehaviorSubject } from 'rxjs';
import { GraphNode, startEpoch } from './graph-node';
import { KeyedNode } from './keyed-node';
import { schedule } from './rounds';
import type { Triggers } from './triggers';

/** A root of the graph: a store's visible state, or an effect's status. */
export class SourceNode<T = unknown> extends GraphNode<T> {
  /** Emits at the write itself, ahead of delivery, which is how signals stay current in a batch. */
  readonly subject: BehaviorSubject<T>;
  /** The subject as a signal. Made at first use, so a store with no signals pays nothing. */
  mirror?: () => unknown;
  readonly #name: string;
  /** The watched nodes of the value's own keys, once there has been one. */
  #keyNodes?: Map<keyof T, GraphNode>;
  #triggers?: Triggers<keyof T>;

  constructor(name: string, initial: T) {
    super([]);
    this.#name = name;
    this.subject = new BehaviorSubject((this.result = initial));
    this.version = 1;
  }

  protected update(): void {
    // A source is always current.
  }

  override publish(): void {
    if (this.#keyNodes) for (const node of this.#keyNodes.values()) node.publish();
    super.publish();
  }

  /** A node for one key of the value. */
  nodeOf(key: keyof T): GraphNode {
    return (
      this.#keyNodes?.get(key) ??
      new KeyedNode(
        this,
        key,
        readKey,
        () => (this.#keyNodes ??= new Map()),
        () => (this.#triggers ??= new Map()),
      )
    );
  }

  /** Call it inside a transaction. */
  set(value: T): void {
    const before = this.result as T;
    if (value === before) return;
    this.result = value;
    this.version++;
    startEpoch();
    if (this.#keyNodes || this.isWatched) schedule(this, this.#name);
    if (this.#triggers) fire(this.#triggers, before, value);
    this.subject.next(value);
  }
}

function readKey<T>(value: T, key: keyof T): unknown {
  return value[key];
}

function fire<T>(triggers: Triggers<keyof T>, before: T, after: T): void {
  for (const [key, trigger] of triggers) {
    try {
      if (Object.is(before[key], after[key])) continue;
    } catch {
      // A getter threw, and the signal will find that out for itself.
    }
    trigger.set({});
  }
}
