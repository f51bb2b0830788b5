import { type DestroyableInjector, Injector } from '@angular/core';
import { Store, storeHandle, type StoreHandle } from 'ngx-sluice';
import type { EntityId } from 'ngx-sluice/entities';
import type { ɵCopyPort as CopyPort } from 'ngx-sluice/internal';
import type { Actions } from './changes/actions';
import type { RemoteOptions } from './remote-options';
import type { Row, Rows } from './table/row';
import type { Arrival } from './table/table';

export const DEFAULT_CONCURRENCY = 6;

export type State = Record<PropertyKey, unknown>;

/** Where a collection or a value lives. */
export interface Place {
  readonly handle: StoreHandle<State>;
  readonly key: PropertyKey;
  /** `name` is for errors, as in `shop.orders`. `label` is for writes and effects, as in `orders`. */
  readonly name: string;
  readonly label: string;
  /** That of the hidden stores. Destroy it last, so that their subscribers hear of the queue's end. */
  readonly injector: DestroyableInjector;
  /** A store for the collection's own selectors. It is hidden from DevTools, and ends with the application's. */
  newStore(): Store<object>;
}

/** What each part of a collection is told of it. */
export interface Setup extends Place {
  readonly idKey: string;
  readonly options: RemoteOptions<Row, EntityId, unknown>;
  /** Translate between the state and the rows, since a remote value is a table of one row. */
  rowsIn(state: State): Rows;
  patchOf(rows: Rows): State;
  /** The first query or lookup sets it. */
  observer?: Observer;
  /** The first action sets it. */
  actions?: Actions;
  /** `offlineCopy` sets it. */
  copy?: CopyPort<Rows>;
}

/** What a collection tells its queries and lookups. They are reached no other way, so that they cost nothing unless imported. */
export interface Observer {
  /** The table has taken this in. `before` has the confirmed rows as they were. A push has no `startedAt`. */
  accepted(arrival: Arrival, before: Rows, startedAt: number | undefined): void;
  /** The pending changes of these records have changed. */
  touched(ids: Iterable<EntityId>): void;
  /** A load has completed without this row. Returns whether something else holds it. */
  adopts(id: EntityId): boolean;
  /** The server may have done something that nobody has told of: to these records, or to any. */
  missed(ids?: Iterable<EntityId>): void;
  /** The server has refused a change because this record is not as the user saw it. Returns whether it is being read. */
  conflicted(id: EntityId): boolean;
  /** The outbox works for someone again. It `isNewOwner` unless the page has just started or the user is the same. */
  opened(isNewOwner: boolean): void;
}

export function placeOf(store: object, key: PropertyKey): Place {
  const handle = storeHandle(store as Store<State>);
  const label = String(key);
  const name = `${handle.name}.${label}`;
  // An empty injector has no store observers.
  const injector = Injector.create({ providers: [] });
  return { handle, key, name, label, injector, newStore: () => new Store({}, { name, injector }) };
}
