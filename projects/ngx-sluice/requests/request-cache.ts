import { Injector, untracked } from '@angular/core';
import { checkOption, Collector, injectCollector, SluiceError } from 'ngx-sluice';
import {
  type ɵCacheKey as CacheKey,
  type ɵCacheOwner as CacheOwner,
  ɵOWNER as OWNER,
  ɵtoCacheKey as toCacheKey,
} from 'ngx-sluice/internal';
import { Observable, ObservableInput, Subscriber } from 'rxjs';
import { CacheEntry, EntryHost, Invalidation } from './cache-entry';
import { checkSwitch } from './check-switch';
import { contextInjector } from './context-injector';
import { BAD_ARGUMENT } from './error-codes';
import { Refetcher } from './refetcher';
import { RequestState } from './request-state';
import { Retention } from './retention';
import { waitingOnServer } from './wait-on-server';

/**
 * Remembers the answers of one kind of request by key, and shares a request among all who need it at once.
 * Errors are never kept, so the next subscriber makes a new request. A key is in use while it has a
 * subscriber of `get` (a reader) or of `watch` (a watcher).
 *
 * **Keys** compare by structure. They may be built from primitives, arrays, plain objects, dates, sets and
 * maps, up to 100 levels deep. The order of properties does not matter, and a property that is `undefined`
 * counts as absent. The cache copies each key, so changing your object afterwards has no effect.
 *
 * **Streams.** The source may go on emitting, as a WebSocket does.
 *
 * - Watchers get each value, and the latest counts as fresh while the stream is open.
 * - The stream is closed when the last watcher leaves. The next watcher gets the cached value, and opens the
 *   stream again.
 * - A value from `set` lasts until the stream's next value. If only `set` has filled a key, no stream is
 *   opened while that value is fresh; call `invalidate` to open one.
 * - To tell a stream from a single response, the cache looks for a completion straight after the first value.
 *   So a stream that only `get` asked for is closed a microtask later, or at its second value if that comes
 *   sooner.
 *
 * **Lifetime.** A cache that is made in an injection context, or given an injector, ends with that injector
 * or its application. Otherwise call `destroy()`. Make it in a service and not in a module variable, so that
 * each server render has its own. Its one expiry timer runs outside Angular's zone, and delays neither
 * stability, a server render nor Node's exit.
 *
 * @example
 * const orders = new RequestCache((id: number) => http.get<Order>(`/api/orders/${id}`));
 * orders.get(7).subscribe((order) => console.log(order.status));
 */
export class RequestCache<K, T> {
  readonly #retention: Retention<CacheEntry<K, T>>;
  readonly #host: EntryHost<K, T>;
  readonly #lifetime: Collector;

  constructor(
    fetch: (key: K, context: { abortSignal: AbortSignal }) => ObservableInput<T>,
    options: RequestCacheOptions = {},
  ) {
    const { staleTime = 60_000, gcTime = 300_000, maxEntries = 1_000 } = options;
    const injector = options.injector ?? contextInjector();
    const owner = (options as { [OWNER]?: CacheOwner<K> })[OWNER];
    const name = owner?.name ?? 'RequestCache';
    if (typeof fetch !== 'function') {
      throw new SluiceError(
        BAD_ARGUMENT,
        'RequestCache: fetch',
        (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
          'must be a function from a key to an observable or a promise.',
      );
    }
    const waits = checkSwitch('RequestCache', 'waitOnServer', options.waitOnServer);
    const host = {
      fetch: waits ? waitingOnServer(fetch, injector) : fetch,
      staleTime: checkOption(name, 'staleTime', staleTime, 'duration'),
      onLeave: (entry: CacheEntry<K, T>) => this.#releaseIfUnused(entry),
      owner,
    };
    checkOption(name, 'gcTime', gcTime, 'duration');
    this.#retention = new Retention(
      owner?.gcTime ?? (() => gcTime),
      checkOption(name, 'maxEntries', maxEntries, 'limit'),
    );
    this.#lifetime = injector ? injectCollector({ injector }) : new Collector();
    this.#host = { ...host, refetcher: Refetcher.create(name, options, injector, this.#lifetime) };
    this.#lifetime.add(() => {
      for (const id of this.#retention.entries.keys()) this.#retention.drop(id);
    });
  }

  /** The number of keys that have a value, a reader or a watcher. */
  get size(): number {
    return this.#retention.entries.size;
  }

  /**
   * On each subscription, emits one fresh value and completes: the cached one, or else the answer to a
   * request. It errors if the request fails, and completes empty if the source does. The request is aborted
   * if everyone who waits for it leaves.
   */
  get(key: K): Observable<T> {
    return this.#observe(key, (entry, reader) => entry.read(reader));
  }

  /**
   * Emits the key's state now and at each change, and loads the key if it is not fresh. It follows
   * a source that goes on emitting. It never errors, and completes only when the cache ends.
   */
  watch(key: K): Observable<RequestState<T>> {
    return this.#observe(key, (entry, watcher) => entry.watch(watcher));
  }

  /**
   * Stores a fresh value, and gives it to the key's readers and watchers. An open request's answer or error
   * is ignored, and that request is aborted if the key has no watcher.
   */
  set(key: K, value: T): void {
    const entry = this.#hold(toCacheKey(key));
    if (!entry) return;
    untracked(() => entry.set(value));
    this.#releaseIfUnused(entry);
  }

  /**
   * Makes one key stale, or each key that passes a test. A key in use is requested again at once: an open
   * request is aborted, and its readers get the new answer. Other keys are requested when they are next
   * needed.
   */
  invalidate(keyOrPredicate: K | ((key: K) => boolean)): void {
    const { entries } = this.#retention;
    const matches =
      typeof keyOrPredicate === 'function'
        ? [...entries.values()].filter(({ key }) =>
            (keyOrPredicate as (key: K) => boolean)(key.copy),
          )
        : [entries.get(toCacheKey(keyOrPredicate).id)].filter((entry) => entry !== undefined);
    this.#refresh(matches, { dropValue: false, reload: true });
  }

  /**
   * Forgets every value, also those that watchers show, and aborts the requests. Keys in use are
   * requested again. With `reload: false`, for signing out, they wait for a new subscriber or
   * `invalidate` instead, and readers complete with no value.
   */
  clear(options?: { readonly reload?: boolean }): void {
    const reload = checkSwitch('RequestCache.clear', 'reload', options?.reload ?? true);
    this.#refresh([...this.#retention.entries.values()], { dropValue: true, reload });
  }

  /** Aborts the requests, completes all readers and watchers, present and future, and empties. */
  destroy(): void {
    this.#lifetime.unsubscribe();
  }

  #observe<V>(key: K, join: (entry: CacheEntry<K, T>, user: Subscriber<V>) => void): Observable<V> {
    const cacheKey = toCacheKey(key);
    return new Observable((user) => {
      const entry = this.#hold(cacheKey);
      if (entry) untracked(() => join(entry, user));
      else user.complete();
    });
  }

  /** The key's entry, safe from eviction until it is released; none once the cache has ended. */
  #hold(key: CacheKey<K>): CacheEntry<K, T> | undefined {
    if (this.#lifetime.closed) return undefined;
    const entry = this.#retention.entries.get(key.id) ?? new CacheEntry(key, this.#host);
    this.#retention.hold(key.id, entry);
    return entry;
  }

  #releaseIfUnused(entry: CacheEntry<K, T>): void {
    const { id } = entry.key;
    if (entry.isInUse || this.#retention.entries.get(id) !== entry) return;
    if (entry.hasValue) this.#retention.release(id);
    else this.#retention.drop(id);
  }

  /** All are stale before any watcher hears, so that it cannot read another's outdated value. */
  #refresh(entries: CacheEntry<K, T>[], options: Invalidation): void {
    untracked(() => {
      for (const entry of entries) {
        entry.invalidate(options);
        if (!entry.hasValue) this.#releaseIfUnused(entry);
      }
      for (const entry of entries) if (!this.#lifetime.closed) entry.resume();
    });
  }
}

/**
 * The lifetimes and the size of a `RequestCache`. Each number may be `Infinity`. The `refetch` options do
 * nothing on the server, and do not delay stability.
 *
 * @example
 * const options: RequestCacheOptions = { staleTime: 5_000, maxEntries: 200 };
 */
export interface RequestCacheOptions {
  /** For how many ms a value is served without a new request. Default: one minute. */
  readonly staleTime?: number;
  /** For how many ms a value is kept after its last use. Default: five minutes. */
  readonly gcTime?: number;
  /** Beyond this many keys, those not in use go, least recently used first. Default: 1,000. */
  readonly maxEntries?: number;
  /** Whether the watched keys that are stale reload when the user returns to the page. Default: `false`. */
  readonly refetchOnFocus?: boolean;
  /** Whether the watched keys that are stale reload when the browser is online again. Default: `false`. */
  readonly refetchOnReconnect?: boolean;
  /** Reloads each watched key this many ms after its last request ended, while the page is visible. */
  readonly refetchEvery?: number;
  /**
   * Whether a server render waits for each request's first answer or failure, through retries and from any
   * source. Without it, Angular waits only while an `HttpClient` request is open, and would render "Loading"
   * between two attempts. It needs an injector. Default: `false`.
   */
  readonly waitOnServer?: boolean;
  /** The cache ends with this injector. Default: the injection context, if there is one. */
  readonly injector?: Injector;
}
