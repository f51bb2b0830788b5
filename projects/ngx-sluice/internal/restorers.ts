import { ReplaySubject } from 'rxjs';

/**
 * Has a say in what `persist` restores under one key of the state. A remote collection is one: stored
 * rows are the oldest thing that the server has said, and must join what it has said since.
 */
export interface Restorer {
  readonly key: PropertyKey;
  /** Call it before the storage is read. It notes what the key learns from now until `end`. */
  begin(): Restore;
}

export interface Restore {
  /** Whether the key's value is whole without the stored one, as it is after a completed load. */
  readonly isSuperseded: boolean;
  /**
   * The value that the key is to have: `stored`, under all that was learnt since `begin`. It is `stored`
   * itself if that changes nothing. It writes nothing, and may be called again with a later stored value.
   */
  merge(stored: unknown): unknown;
  end(): void;
}

const restorers = /* @__PURE__ */ new WeakMap<object, ReplaySubject<Restorer>>();

/** Replays, as `persist` may be called before or after `remoteCollection`. */
export function restorersOf(store: object): ReplaySubject<Restorer> {
  const known = restorers.get(store) ?? new ReplaySubject();
  restorers.set(store, known);
  return known;
}
