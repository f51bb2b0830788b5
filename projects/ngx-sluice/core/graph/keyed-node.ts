import { Failure, unwrap } from './failure';
import { GraphNode } from './graph-node';
import type { Triggers } from './triggers';

/**
 * One entry of a collection. While watched, it is listed by key instead of watching the collection,
 * and the list's owner wakes it. The nodes of one key always have the same value, so the first to
 * be watched stands in for the rest: a change costs one look-up, however many selectors it has.
 */
export class KeyedNode<C, K, V> extends GraphNode<V> {
  readonly #lookUp: (collection: C, key: K) => V;
  readonly #watched: () => Map<K, GraphNode>;

  constructor(
    collection: GraphNode<C>,
    readonly key: K,
    lookUp: (collection: C, key: K) => V,
    watched: () => Map<K, GraphNode>,
    /** Given if the list's owner can tell at a write which keys it changes. */
    readonly triggers?: () => Triggers<K>,
  ) {
    super([collection]);
    this.#lookUp = lookUp;
    this.#watched = watched;
  }

  protected update(): void {
    const collection = this.inputs[0] as GraphNode<C>;
    collection.refresh();
    try {
      const value = this.#lookUp(unwrap(collection.result), this.key);
      if (this.version && Object.is(this.result, value)) return;
      this.result = value;
    } catch (error) {
      this.result = new Failure(error);
    }
    this.version++;
  }

  override standIn(): GraphNode<V> {
    return (this.#watched().get(this.key) as GraphNode<V>) ?? this;
  }

  protected override attach(): void {
    this.#watched().set(this.key, this);
  }

  protected override detach(): void {
    this.#watched().delete(this.key);
  }
}
