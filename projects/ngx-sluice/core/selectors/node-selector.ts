import { type Signal, untracked } from '@angular/core';
import type { ShareOptions } from 'ngx-sluice/operators';
import { Observable } from 'rxjs';
import { unwrap } from '../graph/failure';
import type { GraphNode } from '../graph/graph-node';
import { transact } from '../graph/rounds';
import { Sink } from '../graph/sink';
import type { AnyKernel } from '../kernel/kernel';
import { nodeSignal } from './node-signal';
import type { Selector } from './selector';
import { shareInStore } from './share-in-store';

/**
 * A graph node, presented as an observable, a value and a signal. With the default sharing,
 * subscribers go straight to the node, which already is one shared, current value. Other settings
 * go through RxJS's `share`.
 */
export class NodeSelector<T> extends Observable<T> implements Selector<T> {
  readonly #owner: AnyKernel;
  readonly #node: GraphNode<T>;
  #signal?: Signal<T>;

  /** The private parts, for this library's own use. */
  static partsOf<T>(selector: NodeSelector<T>): [node: GraphNode<T>, owner: AnyKernel] {
    return [selector.#node, selector.#owner];
  }

  constructor(owner: AnyKernel, node: GraphNode<T>, share?: ShareOptions) {
    // The node already is what the default options ask for: one shared, current value.
    const shared =
      share && !isDefault(share) && shareInStore(owner, new NodeSelector(owner, node), share);
    super((subscriber) => {
      untracked(() =>
        transact(() => (shared ? shared.subscribe(subscriber) : new Sink(node, subscriber, owner))),
      );
    });
    this.#owner = owner;
    this.#node = node;
  }

  get value(): T {
    return unwrap(untracked(() => this.#node.read()));
  }

  get signal(): Signal<T> {
    return (this.#signal ??= nodeSignal(this.#node, () => this.value));
  }
}

function isDefault({
  replay = 1,
  windowTime = Infinity,
  resetOnError = true,
  resetOnComplete = false,
  resetOnRefCountZero = true,
}: ShareOptions): boolean {
  return (
    replay === 1 &&
    windowTime === Infinity &&
    resetOnError === true &&
    resetOnComplete === false &&
    resetOnRefCountZero === true
  );
}
