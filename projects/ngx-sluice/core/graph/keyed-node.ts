import { DerivedNode } from './derived-node';
import type { Equality, GraphNode } from './graph-node';
import { KeyIndex, type KeyLookup } from './key-index';

/** One entry of a collection. It watches through a `KeyIndex`, so other entries do not wake it. */
export class KeyedNode<C, K, V> extends DerivedNode<V> {
  readonly #collection: GraphNode<C>;
  readonly #key: K;
  readonly #lookup: KeyLookup<C, K, V>;

  constructor(collection: GraphNode<C>, key: K, lookup: KeyLookup<C, K, V>, equal?: Equality<V>) {
    // The entry is looked up more often than it changes, and `equal` is only asked about changes.
    super(
      [collection],
      (entries: C) => lookup.get(entries, key),
      equal && ((a, b) => Object.is(a, b) || equal(a, b)),
    );
    this.#collection = collection;
    this.#key = key;
    this.#lookup = lookup;
  }

  override refresh(): void {
    super.refresh();
    // This node sleeps through most writes, and would keep an old collection alive meanwhile.
    this.seen[0] = this;
  }

  protected override attach(): void {
    const index = KeyIndex.find(this.#collection, this.#lookup);
    (index ?? new KeyIndex(this.#collection, this.#lookup)).add(this.#key, this);
  }

  protected override detach(): void {
    KeyIndex.find(this.#collection, this.#lookup)?.remove(this.#key, this);
  }
}
