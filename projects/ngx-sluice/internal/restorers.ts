import { ReplaySubject } from 'rxjs';

type Id = string | number;

/**
 * A remote collection's table, as `persist` sees it. Stored rows are the oldest thing that the server has
 * said, and must join what it has said since.
 */
export interface Restorer<Row = object> {
  readonly key: PropertyKey;
  /** Rises whenever the rows are known to be all there are, as after a completed load. */
  readonly sweptAt: number;
  /** The records that the server has told of. It has them all from `openRead(0)` until that is closed. */
  readonly news: ReadonlyMap<Id, unknown>;
  openRead(startedAt: 0): () => void;
  /** The stored row under what the server has said since, or nothing if the record has been removed. */
  newestOf(id: Id, stored: Row, startedAt: 0, known: Row | undefined): Row | undefined;
  /** Below zero if `row` has a lower version than `other`. */
  lead(row: Row, other: Row): number;
}

const restorers = /* @__PURE__ */ new WeakMap<object, ReplaySubject<Restorer>>();

/** Replays, as `persist` may be called before or after `remoteCollection`. */
export function restorersOf(store: object): ReplaySubject<Restorer> {
  const known = restorers.get(store) ?? new ReplaySubject();
  restorers.set(store, known);
  return known;
}
