import { type Effect, type EffectStatus, type Selector, SluiceError, type Store } from 'ngx-sluice';
import { Entities, type EntityId } from 'ngx-sluice/entities';
import {
  ɵPARTS as PARTS,
  ɵrestorersOf as restorersOf,
  ɵisId as isId,
  ɵisIterable as isIterable,
} from 'ngx-sluice/internal';
import { type ChangeQueue, createChangeQueue } from './changes/change-queue';
import { createLanes } from './changes/lanes';
import { checkChanges, checkId, checkItems, missingHandler } from './check-calls';
import { BAD_ARGUMENT } from './error-codes';
import type { Copied, Parts } from './parts';
import { createLoads } from './reads/loads';
import type { Intent, QueuedChange, RemoteCall } from './remote-call';
import { checkRemoteOptions, type RemoteOptions } from './remote-options';
import { placeOf, type Setup } from './setup';
import type { Row, Rows } from './table/row';
import { createTable } from './table/table';

/**
 * An entity collection of a store, kept in step with a REST API. Its methods need no `this`. Calling one
 * whose handler you left out is a type error.
 *
 * The methods take a record's temporary id as well as the server's, until the store is reset. An id may also
 * be given as text, as a route gives it: `update('7', changes)` finds row `7` if there is no row `'7'`. The
 * same holds the other way round, and for the ids in answers and pushes.
 *
 * @example
 * const markPaid = (orders: RemoteCollection<Order, number>) => orders.update(7, { status: 'paid' });
 */
export interface RemoteCollection<T, Id, Q = void> {
  /** Replaces the rows with the server's list, and cancels earlier loads and `loadMore`s. */
  readonly load: Effect<Q, readonly T[]>;
  /** Adds rows. Calls run side by side, and are applied in call order. */
  readonly loadMore: Effect<Q, readonly T[]>;
  /**
   * Adds a row at once, and sends it. Give it an id from `temporaryId`, which the server's answer may
   * replace. Creating again under the id of a failed create replaces that create.
   */
  create(item: T): RemoteCall<T>;
  /** Shows the changed fields at once, and sends them. */
  update(id: Id, changes: Partial<T>): RemoteCall<T>;
  /** Hides the row at once, and sends the removal. */
  remove(id: Id): RemoteCall<T>;
  /** Takes whole rows that the server has pushed. */
  receive(items: T | Iterable<T>): void;
  /** Takes removals that the server has pushed. */
  receiveRemoval(ids: Id | Iterable<Id>): void;
  /**
   * How many changes are pending, and the error of the latest one that failed. That error is cleared when a
   * new change is made, or when the failed change leaves the queue.
   */
  readonly status$: Selector<EffectStatus>;
  /** The same, for one record. */
  statusOf(id: Id): Selector<EffectStatus>;
  /** The server's id, once a temporary one has it, and until then the id itself. */
  idOf(id: Id): Selector<Id>;
  /** The pending and the failed changes, oldest first. */
  readonly queue$: Selector<readonly QueuedChange<T, Id>[]>;
  /** The failed ones alone. */
  readonly failed$: Selector<readonly QueuedChange<T, Id>[]>;
}

type ItemOf<C> = C extends Iterable<infer T> ? T : never;
type IdOf<C> = C extends { readonly ids: readonly (infer Id)[] } ? Id : never;
type CollectionKey<S> = {
  [K in keyof S]: S[K] extends { readonly idKey: string } ? K : never;
}[keyof S];

/** The collection, less the methods whose handlers are not among the `Given` options. */
type WithHandlers<Collection, Given> = 'load' | 'create' | 'update' | 'remove' extends Given
  ? Collection
  : Omit<
      Collection,
      | Exclude<'load' | 'create' | 'update' | 'remove', Given>
      | ('load' extends Given ? never : 'loadMore')
    >;

/**
 * Keeps the collection under `key` in step with a server, until the store ends. Readers see the confirmed
 * rows with the pending changes on top, field by field.
 *
 * **Changes.** One record's changes are sent one at a time, in call order.
 *
 * - A failure takes back only its own change.
 * - If a read or a push has brought a row since a change was sent, the change's answer sets only the fields
 *   that the change named.
 * - If a record is removed while another request is open, that request's answer does not bring it back.
 * - A retry never restores an older value. A failed update loses each field that a later change has
 *   confirmed, or has pending at the time of the retry. It leaves the queue when it has no fields left.
 *
 * **Loads.** A load never undoes a change that was confirmed, or a push that arrived, after the load began.
 *
 * - When a `load` completes, the rows are in the server's order. Those that it did not bring are gone, unless
 *   a query or a lookup has them.
 * - A load that fails, or completes with no page, removes nothing.
 * - A row that comes back equal stays the same object.
 * - A load with another argument keeps none of the last load's rows, even those that were edited meanwhile.
 *   If a create overlapped it, the collection loads once more when its queue is empty, so that the server
 *   decides whether the new row belongs in the list.
 *
 * **Other writes.** When other code writes to the rows, every pending change is applied again. For frequent
 * writes, use `receive`, which avoids that work.
 *
 * @example
 * const orders = remoteCollection(store, 'orders', {
 *   load: () => http.get<Order[]>('/api/orders'),
 *   update: (id, changes) => http.patch(`/api/orders/${id}`, changes),
 * });
 * orders.load();
 * orders.update(7, { status: 'paid' });
 */
export function remoteCollection<
  S extends object,
  K extends CollectionKey<S>,
  Q = void,
  Given extends keyof RemoteOptions<never, never> = never,
>(
  store: Store<S>,
  key: K,
  // eslint-disable-next-line @typescript-eslint/consistent-indexed-object-style -- infers `Given`
  options: RemoteOptions<ItemOf<S[K]>, IdOf<S[K]>, Q> & { readonly [Name in Given]?: unknown },
): WithHandlers<
  RemoteCollection<ItemOf<S[K]>, IdOf<S[K]>, undefined extends Q ? Q | void : Q>,
  Given
> {
  const place = placeOf(store, key);
  const { handle, name, label } = place;
  checkRemoteOptions(name, options);
  const rows = handle.confirmed[key];
  if (rows instanceof Entities) {
    const collection = connect({
      ...place,
      idKey: rows.idKey,
      options: options as Setup['options'],
      rowsIn: (state) => state[key] as Rows,
      patchOf: (next) => ({ [key]: next }),
    });
    handle.onDestroy(() => place.injector.destroy());
    return collection as never;
  }
  throw new SluiceError(
    BAD_ARGUMENT,
    `remoteCollection(${handle.name}): ${label}`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      'must be a key of the state that holds an entity collection. Start it as entities().',
  );
}

function connect(
  setup: Setup,
): RemoteCollection<Row, EntityId, unknown> & { [PARTS]: Parts & Copied } {
  const { name, label, idKey, options } = setup;
  const lanes = createLanes(setup);
  const table = createTable(setup, lanes, (id, newId) => queue.rename(id, newId));
  const loads = createLoads(setup, table, (work) => queue.step(work));
  const queue: ChangeQueue = createChangeQueue(setup, lanes, table, loads);
  const { resolve } = table.aliases;
  restorersOf(setup.handle.store).next(table as never);

  const submit = (intent: Intent<Row, EntityId>): RemoteCall<Row> =>
    options[intent.kind] ? queue.submit(intent) : missingHandler(name, intent.kind);

  return {
    [PARTS]: { setup, lanes, table, queue, loads, initial: table.rows },
    load: loads.load,
    loadMore: loads.loadMore,
    ...queue.selectors,
    create(item) {
      const [input] = checkItems([item], idKey);
      return submit({ kind: 'create', id: input[idKey] as EntityId, input });
    },
    update(id, changes) {
      const recordId = resolve(checkId(`${name}.update`, id));
      const isOwnId = (other: unknown): boolean => isId(other) && resolve(other) === recordId;
      const input = checkChanges(`${name}.update`, changes, isOwnId, idKey);
      return submit({ kind: 'update', id, input });
    },
    remove: (id) => submit({ kind: 'remove', id: checkId(`${name}.remove`, id), input: undefined }),
    receive(items) {
      const rows = checkItems(items, idKey);
      setup.copy?.followOwner();
      queue.step(() => table.accept(`${label}.receive`, { rows }));
    },
    receiveRemoval(given) {
      const removedIds = (isIterable(given) ? [...given] : [given]).map((id) =>
        resolve(checkId(`${name}.receiveRemoval`, id)),
      );
      queue.step(() => table.accept(`${label}.receiveRemoval`, { removedIds }));
    },
  };
}
