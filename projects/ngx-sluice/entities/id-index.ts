import { EntityId, hashOf, isSameId } from './entity-id';
import { SparseArray } from './sparse-array';

/**
 * Maps ids to positions, and is forked and written as a `SparseArray` is.
 *
 * It grows by linear hashing, one bucket at a time. A table that doubled would pay for the whole
 * rehash each time an optimistic edit is applied again to a version that is just full.
 */
export class IdIndex {
  readonly #buckets: SparseArray<Link>;
  #bucketCount: number;

  private constructor(
    buckets: SparseArray<Link>,
    bucketCount: number,
    public size: number,
  ) {
    this.#buckets = buckets;
    this.#bucketCount = bucketCount;
  }

  /** Numbers the distinct ids from 0, in the order in which they first appear. */
  static from(ids: readonly EntityId[]): IdIndex {
    const buckets = new Array<Link | undefined>(ids.length || 1);
    let size = 0;
    for (const id of ids) {
      const hash = hashOf(id);
      const bucket = bucketOf(hash, buckets.length);
      const next = buckets[bucket];
      if (!find(next, id, hash)) buckets[bucket] = { id, hash, position: size++, next };
    }
    return new IdIndex(SparseArray.from(buckets), buckets.length, size);
  }

  fork(): IdIndex {
    return new IdIndex(this.#buckets.fork(), this.#bucketCount, this.size);
  }

  positionOf(id: EntityId): number | undefined {
    const hash = hashOf(id);
    return find(this.#buckets.get(bucketOf(hash, this.#bucketCount)), id, hash)?.position;
  }

  /** The id must be absent. */
  add(id: EntityId, position: number): void {
    if (++this.size > this.#bucketCount) this.#addBucket();
    this.#link(id, hashOf(id), position);
  }

  /** The id must be present. */
  delete(id: EntityId): void {
    this.size--;
    this.#relink(bucketOf(hashOf(id), this.#bucketCount), id);
  }

  /** Splits the one bucket whose ids may belong in the new one. */
  #addBucket(): void {
    const shared = bucketOf(this.#bucketCount, this.#bucketCount);
    this.#bucketCount++;
    this.#relink(shared);
  }

  /** Empties a bucket, then puts each of its ids but `dropped` where it now belongs. */
  #relink(bucket: number, dropped?: EntityId): void {
    let link = this.#buckets.get(bucket);
    if (link) this.#buckets.set(bucket, undefined);
    for (; link; link = link.next) {
      if (dropped !== undefined && isSameId(link.id, dropped)) continue;
      this.#link(link.id, link.hash, link.position);
    }
  }

  #link(id: EntityId, hash: number, position: number): void {
    const bucket = bucketOf(hash, this.#bucketCount);
    this.#buckets.set(bucket, { id, hash, position, next: this.#buckets.get(bucket) });
  }
}

/** A bucket is an immutable list of these. */
interface Link {
  readonly id: EntityId;
  readonly hash: number;
  readonly position: number;
  readonly next: Link | undefined;
}

/** The hash's low bits, less the highest of them if that bucket does not exist yet. */
function bucketOf(hash: number, bucketCount: number): number {
  const mask = -1 >>> Math.clz32(bucketCount);
  const bucket = hash & mask;
  return bucket < bucketCount ? bucket : bucket & (mask >>> 1);
}

function find(first: Link | undefined, id: EntityId, hash: number): Link | undefined {
  let link = first;
  while (link && !(link.hash === hash && isSameId(link.id, id))) link = link.next;
  return link;
}
