import { type Failure, unwrap } from './failure';
import type { GraphNode } from './graph-node';
import type { Link } from './linked-list';
import type { Watcher } from './rounds';

/** How `selectByKey` reads one kind of collection. Both methods must be pure. */
export interface KeyLookup<C, K, V> {
  /** The stored entry itself, not a copy: it is compared by identity. */
  get(collection: C, key: K): V;
  /** The keys whose entries may differ. It can name more, and can leave out those not `watched`. */
  changedKeys(before: C, after: C, watched: ReadonlyMap<K, unknown>): Iterable<K>;
}

const indexes = /* @__PURE__ */ new WeakMap<GraphNode, WeakMap<object, unknown>>();

/**
 * A collection's watched nodes, by key. While it has any, it is their single watcher of the
 * collection: it compares the collection once per round, and wakes the keys that changed.
 */
export class KeyIndex<C, K> extends Map<K, GraphNode> implements Watcher {
  readonly #collection: GraphNode<C>;
  readonly #lookup: KeyLookup<C, K, unknown>;
  #edge?: Link<Watcher>;
  #before?: C | Failure;

  /** The one index that a collection has for a way of looking keys up. */
  static of<C, K>(collection: GraphNode<C>, lookup: KeyLookup<C, K, unknown>): KeyIndex<C, K> {
    const byLookup = indexes.get(collection) ?? new WeakMap();
    if (!byLookup.has(lookup)) {
      indexes.set(collection, byLookup.set(lookup, new KeyIndex(collection, lookup)));
    }
    return byLookup.get(lookup) as KeyIndex<C, K>;
  }

  private constructor(collection: GraphNode<C>, lookup: KeyLookup<C, K, unknown>) {
    super();
    this.#collection = collection;
    this.#lookup = lookup;
  }

  override set(key: K, node: GraphNode): this {
    if (!this.size) {
      this.#before = this.#collection.read();
      this.#edge = this.#collection.watch(this);
    }
    return super.set(key, node);
  }

  override delete(key: K): boolean {
    if (this.size === 1) {
      this.#collection.unwatch(this.#edge as Link<Watcher>);
      this.#edge = this.#before = undefined;
    }
    return super.delete(key);
  }

  publish(): void {
    const before = this.#before as C | Failure;
    const after = (this.#before = this.#collection.result);
    const wake = (keys: Iterable<K>): void => {
      for (const key of keys) this.get(key)?.publish();
    };
    try {
      wake(this.#lookup.changedKeys(unwrap(before), unwrap(after), this));
    } catch {
      // With no comparison to go by, each node finds out for itself, errors included.
      wake(this.keys());
    }
  }
}
