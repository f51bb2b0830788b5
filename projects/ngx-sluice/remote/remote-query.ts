import type { EffectContext, Selector } from 'ngx-sluice';
import type { EntityId } from 'ngx-sluice/entities';
import { type ɵMockEffect as MockEffect, ɵtoCacheKey as toCacheKey } from 'ngx-sluice/internal';
import type { RequestState } from 'ngx-sluice/requests';
import { Observable, type ObservableInput } from 'rxjs';
import { type Page, pageIn } from './http/query-answer';
import { partsOf } from './parts';
import type { CacheEntry } from './queries/cache-entry';
import { createParameters } from './queries/parameters';
import { queryHostOf } from './queries/query-host';
import { createQuerySource, type QuerySource, type Value } from './queries/query-source';
import { createReadCache } from './queries/read-cache';
import { checkReadOptions, type ReadOptions } from './queries/read-options';
import { createReadRequest } from './queries/read-request';
import type { Rules } from './queries/result';
import type { Intent, QueuedChange } from './remote-call';
import type { ResponseOf } from './remote-options';
import type { Row } from './table/row';

/**
 * One list of a query, with the user's changes on top.
 *
 * @example
 * const caption = ({ rows, total }: QueryResult<Order>) => `${rows.length} of ${total}`;
 */
export interface QueryResult<T> {
  readonly rows: readonly T[];
  /** How many rows match on all pages, if the server has said. */
  readonly total: number | undefined;
  /** Whether the last answer had a `next`. */
  readonly hasMore: boolean;
}

/**
 * Lists that the server filters, sorts or pages, by their parameters. Its methods need no `this`.
 *
 * @example
 * const firstPage = (list: RemoteQuery<{ page: number }, QueryResult<Order>>) => list.watch({ page: 1 });
 */
export interface RemoteQuery<P, V> {
  /** Emits the state now and at each change, and fetches if the result is not fresh. It never errors. */
  watch(params: P): Observable<RequestState<V>>;
  /** On each subscription, emits one fresh value and completes. */
  get(params: P): Observable<V>;
  /** Makes one result stale, those that pass a test, or all. Watched ones are read again, after any open request. */
  invalidate(paramsOrPredicate?: P | ((params: P) => boolean)): void;
  /**
   * Appends the next page, if there is one and it is not being fetched already. No row shows twice. A later
   * read of the result fetches as many pages as were loaded, and replaces them together.
   */
  loadMore(params: P): void;
}

/** A page with its total, or with the cursor of the next one. */
interface Envelope<T, C> {
  readonly rows: readonly T[];
  readonly total?: number | null;
  readonly next?: C | null;
}

type QueryAnswer<T, C> = readonly T[] | Envelope<T, C> | ResponseOf<readonly T[] | Envelope<T, C>>;

/** The envelope among an answer's types, also if a client's response wraps it. */
type EnvelopeIn<A> = A extends { readonly rows: unknown }
  ? A
  : A extends { readonly body: infer Body } | { readonly data?: infer Body }
    ? Extract<Body, { readonly rows: unknown }>
    : never;

/** A result, and whatever else the answer had. */
type ValueOf<T, A> = [EnvelopeIn<A>] extends [never]
  ? QueryResult<T>
  : QueryResult<T> & Readonly<Omit<EnvelopeIn<A>, keyof QueryResult<T>>>;

/** How a query reads its lists, and what a change does to them until they are read again. */
interface QueryOptions<T, Id, P, C = string, A = QueryAnswer<Partial<T>, C>> extends ReadOptions {
  /**
   * Returns a list of rows, or `{ rows, total, next }`. Other fields of that object, such as facets, are
   * passed on in the value. Given a whole response, the query also looks for the total in `X-Total-Count`. A
   * list with neither a total nor a `next` counts as having no other page. On the last page, `next` is `null`
   * or empty. `cursor` is the `next` of the page before. It is a string unless you annotate the context, as
   * in `(params: Search, { cursor }: { cursor?: number }) => …`.
   */
  readonly fetch: (
    params: P,
    context: EffectContext & { readonly cursor: C | undefined },
  ) => ObservableInput<A>;
  /**
   * The server's filter, as far as the client can tell. With it, a row enters or leaves a result as soon as
   * it is changed. It never hides an unchanged row that the server has listed. Without it, only removals
   * alter a result's members before the next read.
   */
  readonly where?: (row: T, params: NoInfer<P>) => boolean;
  /**
   * Where a row that enters a result is shown. By default that is the end of a result with no other page, and
   * nowhere in any other. If you give this without `where`, every row counts as matching.
   */
  readonly insertAt?: (params: NoInfer<P>) => 'start' | 'end' | undefined;
  /**
   * Whether the rows are summaries. A summary is merged over the known row, and a lookup still fetches the
   * whole record. Default: `false`.
   */
  readonly partial?: boolean;
  /**
   * Whether a confirmed change makes a result stale. It is also asked about each pushed edit, as an `update`.
   * By default, every change does.
   */
  readonly refetchAfter?: (change: Intent<T, Id>, params: NoInfer<P>) => boolean;
}

/**
 * Reads lists whose rows live in a remote collection, so that a record is the same on every screen. An edit
 * shows in each result at once, and totals follow pending changes. `name` appears in errors and DevTools.
 * Parameters are compared, shared and cached as a `RequestCache`'s keys are.
 *
 * Between two reads of a result, only changes and pushes move rows into or out of it. An answer to another
 * query or to a lookup only updates their fields, so fetching ticket 7 never adds it to page 1.
 *
 * A result becomes stale after any of these:
 *
 * - A confirmed change. With an outbox, that includes another tab's.
 * - A failed change that the server may have carried out.
 * - A push that may concern the result.
 *
 * Watched results are then read again when no change is pending and 100 ms have passed without one, and after
 * 2 s at the latest. The others are read at their next use. Neither that read nor `invalidate` cancels an
 * open request: one more request follows it. No answer undoes a change, a push or a read that began later.
 *
 * In three cases a result is inexact for a while:
 *
 * - A read brings a new record before its create is answered. The query matches it to the temporary row by
 *   equal fields. Until the answer, a record that the server has rewritten shows twice, and another record
 *   with identical fields is hidden. A server that keeps the client's id avoids this.
 * - A push brings a row that the collection does not have. That causes a read. Until then, only a result with
 *   no other page shows or counts the row.
 * - A read overlaps an unanswered change. The total may be off by that change until the next read.
 *
 * @example
 * const orders = remoteCollection(store, 'orders', {});
 * const list = remoteQuery(orders, 'list', {
 *   fetch: (params: { page: number }) =>
 *     http.get<{ rows: Order[]; total: number }>('/api/orders', { params }),
 * });
 * list.watch({ page: 1 }).subscribe(({ value }) => console.log(value?.rows, value?.total));
 */
export function remoteQuery<
  T,
  Id,
  P = void | null,
  C = string,
  A extends QueryAnswer<Partial<NoInfer<T>>, NoInfer<C>> = never,
>(
  collection: { readonly queue$: Selector<readonly QueuedChange<T, Id>[]> },
  name: string,
  options: QueryOptions<NoInfer<T>, NoInfer<Id>, P, C, A>,
): RemoteQuery<P, ValueOf<T, A>> {
  return connect(collection, name, options as never) as never;
}

type Options = QueryOptions<Row, EntityId, unknown, unknown, unknown>;

function connect(collection: object, name: string, options: Options): RemoteQuery<unknown, Value> {
  const parts = partsOf('remoteQuery', collection, name);
  const { setup } = parts;
  const subject = `${setup.name}.${name}`;
  checkReadOptions(subject, options);
  const request = createReadRequest<{ params: unknown; cursor: unknown }, Page>(
    setup,
    name,
    options,
    {
      fetch: ({ params, cursor }, context) =>
        options.fetch(params, Object.assign(context, { cursor })),
      read: (answer) => pageIn(subject, setup.idKey, answer),
    },
  );
  const host = queryHostOf(parts);
  const cache = createReadCache<QuerySource, Value>(host, name, options);

  function entryFor(given: unknown): () => CacheEntry<QuerySource, Value> {
    const { id, copy: params } = toCacheKey(given);
    return () =>
      cache.open(id, () => {
        const parameters = createParameters(host, params);
        const rules = rulesOf(options, parameters.now, setup.handle.reportError);
        return createQuerySource(host, {
          name,
          parameters,
          rules,
          request: (sent, cursor, isSingle) =>
            (setup.handle.store.effect as MockEffect<Page>).answer?.(host.table.rows, rules) ??
            request({ params: sent, cursor }, isSingle),
          accept: (rows, startedAt) =>
            host.acceptRead(`${setup.label}.${name}`, rows, startedAt, options.partial),
        });
      });
  }

  cache.restoreInto((params) => entryFor(params)());
  return {
    watch(params) {
      const entry = entryFor(params);
      return new Observable((watcher) => entry().watch(watcher));
    },
    get(params) {
      const entry = entryFor(params);
      return new Observable((reader) => entry().get(reader));
    },
    invalidate(given) {
      if (typeof given === 'function') return cache.invalidate(({ params }) => given(params()));
      const { id } = toCacheKey(given);
      cache.invalidate(
        ({ params }, key) => given === undefined || key === id || toCacheKey(params()).id === id,
      );
    },
    loadMore: (params) => cache.entries.get(toCacheKey(params).id)?.loadMore(),
  };
}

/** Only the first throw is reported, as the same function runs for row after row. */
function rulesOf(options: Options, params: () => unknown, report: (error: unknown) => void): Rules {
  const { insertAt, refetchAfter = () => true } = options;
  // A place for new rows, and no filter: every row belongs.
  const where = options.where ?? (insertAt && (() => true));
  let hasThrown = false;

  function guarded<R>(work: () => R, fallback: R): R {
    try {
      return work();
    } catch (error) {
      const isFirst = !hasThrown;
      hasThrown = true;
      if (isFirst) report(error);
      return fallback;
    }
  }

  return {
    matches: where && ((row) => guarded(() => !!where(row, params()), undefined)),
    placeOf(isComplete) {
      const byDefault = isComplete ? 'end' : undefined;
      return insertAt ? guarded(() => insertAt(params()), byDefault) : byDefault;
    },
    refetchesAfter: (change) => guarded(() => refetchAfter(change, params()), true),
  };
}
