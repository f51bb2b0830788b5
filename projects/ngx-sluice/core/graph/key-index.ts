import { type Failure, unwrap } from './failure';
import type { GraphNode } from './graph-node';
import type { Delivery, Watcher } from './rounds';

/** How `selectByKey` reads one kind of collection. Both methods must be pure. */
export interface KeyLookup<C, K, V> {
  /** The stored entry itself, not a copy: it is compared by identity. */
  get(collection: C, key: K): V;
  /** The keys whose entries may differ. It can name more, and can leave out those not `watched`. */
  changedKeys(before: C, after: C, watched: ReadonlyMap<K, unknown>): Iterable<K>;
}

/**
 * The single watcher that a collection has for all its watched keys. It compares the collection
 * once per round, and wakes the nodes of the keys that changed. It exists while any key is watched.
 */
export class KeyIndex<C, K> implements Watcher {
  readonly watched = new Map<K, Set<Watcher>>();
  readonly #collection: GraphNode<C>;
  readonly #lookup: KeyLookup<C, K, unknown>;
  #before: C | Failure;

  static find<C, K>(
    collection: GraphNode<C>,
    lookup: KeyLookup<C, K, unknown>,
  ): KeyIndex<C, K> | undefined {
    return collection.keyIndexes?.get(lookup) as KeyIndex<C, K> | undefined;
  }

  constructor(collection: GraphNode<C>, lookup: KeyLookup<C, K, unknown>) {
    this.#collection = collection;
    this.#lookup = lookup;
    collection.refresh();
    this.#before = collection.result;
    collection.watch(this);
    (collection.keyIndexes ??= new Map()).set(lookup, this);
  }

  add(key: K, node: Watcher): void {
    this.watched.set(key, (this.watched.get(key) ?? new Set<Watcher>()).add(node));
  }

  remove(key: K, node: Watcher): void {
    const nodes = this.watched.get(key);
    nodes?.delete(node);
    if (!nodes?.size) this.watched.delete(key);
    if (!this.watched.size) {
      this.#collection.unwatch(this);
      this.#collection.keyIndexes?.delete(this.#lookup);
    }
  }

  publish(due: Delivery[]): void {
    const before = this.#before;
    const after = (this.#before = this.#collection.result);
    try {
      this.#wake(this.#lookup.changedKeys(unwrap(before), unwrap(after), this.watched), due);
    } catch {
      // With no comparison to go by, each node finds out for itself, errors included.
      this.#wake(this.watched.keys(), due);
    }
  }

  #wake(keys: Iterable<K>, due: Delivery[]): void {
    for (const key of keys) for (const node of this.watched.get(key) ?? []) node.publish(due);
  }
}
