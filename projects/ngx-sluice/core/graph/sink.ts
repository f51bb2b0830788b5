import type { Subscriber, Unsubscribable } from 'rxjs';
import { Failure } from './failure';
import type { GraphNode } from './graph-node';
import type { Link, LinkedList } from './linked-list';
import {
  type Delivery,
  emitInThisRound,
  hasUndeliveredWrites,
  schedule,
  type Watcher,
} from './rounds';

/** The store that a subscription ends with. */
export interface SinkOwner {
  readonly ended: boolean;
  /** The owner completes these when it ends. */
  readonly subscribers: LinkedList<Subscriber<unknown>>;
  report(error: unknown): void;
}

/** Where the graph ends: it gives one subscriber a node's current value, then each distinct one. */
export class Sink<T> implements Watcher, Delivery, Unsubscribable {
  readonly #node: GraphNode<T>;
  readonly #subscriber: Subscriber<T>;
  readonly #owner: SinkOwner;
  readonly #edge: Link<Watcher>;
  readonly #membership: Link<Subscriber<unknown>>;
  #version: number;
  #due: T | Failure;
  #emitted!: T;
  /** The node changed more than once since the last round, so it may be back where it was. */
  #missedVersions = false;

  /** Call it inside a transaction, which holds back what the subscriber writes at first sight. */
  constructor(node: GraphNode<T>, subscriber: Subscriber<T>, owner: SinkOwner) {
    this.#node = node = node.standIn();
    this.#subscriber = subscriber;
    this.#owner = owner;
    this.#due = node.read();
    this.#version = node.version;
    this.#edge = node.watch(this);
    this.#membership = owner.subscribers.push(subscriber);
    subscriber.add(this);
    // It starts from a value that no round has seen. Should a later write restore the old one, a
    // node upstream would find no difference, and leave this subscriber on the value in between.
    if (hasUndeliveredWrites()) schedule(this);
    this.emit();
    if (owner.ended) subscriber.complete();
  }

  publish(): void {
    const node = this.#node;
    node.refresh();
    if (node.version === this.#version) return;
    this.#missedVersions = node.version > this.#version + 1;
    this.#version = node.version;
    this.#due = node.result;
    emitInThisRound(this);
  }

  emit(): void {
    const result = this.#due;
    const subscriber = this.#subscriber;
    try {
      if (result instanceof Failure) {
        subscriber.error(result.error);
      } else if (!this.#missedVersions || !this.#node.isSame(this.#emitted, result)) {
        subscriber.next((this.#emitted = result));
      }
    } catch (error) {
      this.#owner.report(error);
    }
  }

  unsubscribe(): void {
    this.#node.unwatch(this.#edge);
    this.#owner.subscribers.remove(this.#membership);
  }
}
