import type { EffectContext, Selector } from 'ngx-sluice';
import type { EntityId } from 'ngx-sluice/entities';
import type { RequestState } from 'ngx-sluice/requests';
import { Observable, type ObservableInput } from 'rxjs';
import { checkId } from './check-calls';
import { recordWithId } from './http/query-answer';
import { partsOf } from './parts';
import type { CacheEntry } from './queries/cache-entry';
import { createLookupSource, type LookupSource } from './queries/lookup-source';
import { queryHostOf } from './queries/query-host';
import { createReadCache } from './queries/read-cache';
import { checkReadOptions, type ReadOptions } from './queries/read-options';
import { createReadRequest } from './queries/read-request';
import type { QueuedChange } from './remote-call';
import type { ResponseOf } from './remote-options';
import type { Row } from './table/row';

/**
 * Records by their id, which may be given as text, as a route gives it. Its methods need no `this`.
 *
 * @example
 * const detailOf = (byId: RemoteLookup<Order, number>) => byId.watch(7);
 */
export interface RemoteLookup<T, Id> {
  /** Emits the state now and at each change. A row that the collection has shows at once. It never errors. */
  watch(id: Id | string): Observable<RequestState<T>>;
  /** On each subscription, emits the whole, fresh record and completes. It emits nothing if the user has removed it. */
  get(id: Id | string): Observable<T>;
  /** Makes one record stale, or all. Watched ones are read again, after any open request. */
  invalidate(id?: Id | string): void;
}

type RecordAnswer<T> = T | readonly T[] | { readonly data: T };

/** How a lookup reads one record. */
interface LookupOptions<T, Id> extends ReadOptions {
  /** Gives the whole record. A 404 or 410 removes its row everywhere. */
  readonly fetch: (
    id: Id,
    context: EffectContext,
  ) => ObservableInput<RecordAnswer<T> | ResponseOf<RecordAnswer<T>>>;
}

/**
 * Reads single records into a remote collection, as for a detail page. `name` appears in errors and DevTools.
 *
 * A lookup shows a row that the collection has at once. It fetches the record unless a recent read has
 * brought it whole. A confirmed update causes no new request, because the update's answer is merged into the
 * row. For a temporary id, the lookup sends nothing, and follows the record to the server's id.
 *
 * @example
 * const orders = remoteCollection(store, 'orders', {});
 * const byId = remoteLookup(orders, 'byId', { fetch: (id) => http.get<Order>(`/api/orders/${id}`) });
 * byId.watch(7).subscribe(({ value }) => console.log(value?.status));
 */
export function remoteLookup<T, Id>(
  collection: { readonly queue$: Selector<readonly QueuedChange<T, Id>[]> },
  name: string,
  options: LookupOptions<NoInfer<T>, NoInfer<Id>>,
): RemoteLookup<T, Id> {
  return connect(collection, name, options as never) as never;
}

function connect(
  collection: object,
  name: string,
  options: LookupOptions<Row, EntityId>,
): RemoteLookup<Row, EntityId> {
  const parts = partsOf('remoteLookup', collection, name);
  const { setup, table } = parts;
  const subject = `${setup.name}.${name}`;
  checkReadOptions(subject, options);
  const request = createReadRequest<{ id: EntityId }, Row>(setup, name, options, {
    fetch: ({ id }, context) => options.fetch(id, context),
    read: ({ body }, { id }) => recordWithId(subject, setup.idKey, id, body),
  });
  const host = queryHostOf(parts);
  const cache = createReadCache<LookupSource, Row>(host, name, options);
  let invalidatedAt = 0;
  const lookup = {
    name,
    label: `${setup.label}.${name}`,
    staleTime: cache.staleTime,
    invalidatedAt: () => invalidatedAt,
    request: (id: EntityId) => request({ id }),
  };

  function entryOf(given: EntityId): CacheEntry<LookupSource, Row> {
    const id = table.aliases.resolve(given);
    return cache.open(`${id}`, () => createLookupSource(host, lookup, id));
  }

  const readAgain = (id: EntityId): void =>
    void new Observable<Row>((reader) => entryOf(id).get(reader)).subscribe({
      error: () => undefined,
    });
  cache.restoreInto((id) => entryOf(id as EntityId));
  host.lookups.add(readAgain);
  cache.lifetime.add(() => host.lookups.delete(readAgain));

  return {
    watch(id) {
      checkId(`${subject}.watch`, id);
      return new Observable((watcher) => entryOf(id).watch(watcher));
    },
    get(id) {
      checkId(`${subject}.get`, id);
      return new Observable((reader) => entryOf(id).get(reader));
    },
    invalidate(given) {
      if (given === undefined) {
        invalidatedAt = table.tick();
        return cache.invalidate(() => true);
      }
      const id = table.aliases.resolve(checkId(`${subject}.invalidate`, given));
      host.noteOrigin(id, { expiredAt: table.tick() });
      cache.invalidate((source) => `${source.id()}` === `${id}`);
    },
  };
}
