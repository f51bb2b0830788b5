import type { EntityId } from 'ngx-sluice/entities';
import { type Row, withFields } from './row';

/** What has been heard of one record, as times of the clock. Zero is never. */
export interface News {
  /** When a page or a push last brought the row, when a push did, and when one of them added it. */
  readonly broughtAt: number;
  readonly pushedAt: number;
  readonly addedAt: number;
  /** When the request began that has brought the row as it now is. */
  readonly wholeAt: number;
  readonly createdAt: number;
  readonly removedAt: number;
  /** When an answer last came, and when one came that had a version. */
  readonly answeredAt: number;
  readonly versionedAt: number;
  /** The fields that answers have set. */
  readonly fields?: Readonly<Record<string, readonly [value: unknown, at: number]>>;
}

export const NO_NEWS: News = {
  broughtAt: 0,
  pushedAt: 0,
  addedAt: 0,
  wholeAt: 0,
  createdAt: 0,
  removedAt: 0,
  answeredAt: 0,
  versionedAt: 0,
};

/**
 * Orders requests and what arrives. It keeps the news of a record only while someone may ask for it: a read
 * that is open, or a change of that record.
 */
export class Clock {
  readonly news = new Map<EntityId, News>();
  readonly #reads = new Set<{ readonly startedAt: number }>();
  #oldestRead = Infinity;
  #now = 0;

  constructor(private readonly hasChanges: (id: EntityId) => boolean) {}

  tick(): number {
    return ++this.#now;
  }

  /** Keeps all news until the result is called. */
  openRead(startedAt: number): () => void {
    const read = { startedAt };
    const review = (): void => {
      this.#oldestRead = Math.min(...[...this.#reads].map((each) => each.startedAt));
      this.forget(this.news.keys());
    };
    this.#reads.add(read);
    review();
    return () => void (this.#reads.delete(read) && review());
  }

  /** `startedAt` is when the request began that brought the news. */
  note(id: EntityId, startedAt: number, next: (last: News) => Partial<News>): void {
    if (startedAt <= this.#oldestRead && !this.hasChanges(id)) return;
    const last = this.news.get(id) ?? NO_NEWS;
    this.news.set(id, { ...last, ...next(last) });
  }

  /** Drops the news of those records for which nobody can ask any more. */
  forget(ids: Iterable<EntityId>): void {
    if (this.#reads.size > 0) return;
    for (const id of ids) if (!this.hasChanges(id)) this.news.delete(id);
  }
}

/** The row, with the fields that answers have set after `time`. */
export function withFieldsSince(row: Row, { fields = {}, answeredAt }: News, time: number): Row {
  if (answeredAt <= time) return row;
  const later = Object.entries(fields).filter(([, [, at]]) => at > time);
  return withFields(row, Object.fromEntries(later.map(([field, [value]]) => [field, value])));
}
