import { SparseArray } from './sparse-array';
import type { DifferenceVisitor } from './sparse-node';

/** A `SparseArray` that has negative indexes too, and is forked and written in the same way. */
export class TwoEndedArray<V> {
  constructor(
    readonly back: SparseArray<V>,
    /** Holds the index -1 at 0, -2 at 1, and so on. Most collections never need it. */
    public front?: SparseArray<V>,
  ) {}

  static from<V>(values: readonly V[]): TwoEndedArray<V> {
    return new TwoEndedArray(SparseArray.from(values));
  }

  fork(): TwoEndedArray<V> {
    return new TwoEndedArray(this.back.fork(), this.front?.fork());
  }

  get(index: number): V | undefined {
    return index < 0 ? this.front?.get(-1 - index) : this.back.get(index);
  }

  set(index: number, value: V | undefined): void {
    if (index < 0) (this.front ??= SparseArray.from([])).set(-1 - index, value);
    else this.back.set(index, value);
  }

  /** The values in index order, without the gaps. `count` is how many there are. */
  values(count: number): V[] {
    const values = new Array<V>(count);
    const frontCount = this.front?.copyInto(values, 0) ?? 0;
    for (let low = 0, high = frontCount - 1; low < high; low++, high--) {
      [values[low], values[high]] = [values[high], values[low]];
    }
    this.back.copyInto(values, frontCount);
    return values;
  }

  compareWith(other: TwoEndedArray<V>, visit: DifferenceVisitor<V>): boolean {
    if (!this.back.compareWith(other.back, visit)) return false;
    if (!this.front && !other.front) return true;
    const none = SparseArray.from<V>([]);
    return (this.front ?? none).compareWith(other.front ?? none, (own, theirs, index) =>
      visit(own, theirs, -1 - index),
    );
  }
}
