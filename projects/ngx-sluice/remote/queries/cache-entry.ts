import { untracked } from '@angular/core';
import { batch } from 'ngx-sluice';
import type { ɵSavedResult as SavedResult } from 'ngx-sluice/internal';
import type { RequestCache, RequestState } from 'ngx-sluice/requests';
import { defer, finalize, map, Observable, of, type Subscriber } from 'rxjs';
import type { CachedKey, QueryHost } from './query-host';

/** What a query or a lookup knows of one key. Times are those of the table's clock. */
export interface Source<V> {
  /** Requests it, or with `isMore` its next page. Each value takes in one answer, whose read began at the given time. */
  read(isMore: boolean): Observable<(startedAt: number) => void>;
  /** Hears of a failed read before any watcher does. */
  failed?(error: unknown, startedAt: number): void;
  /** What is to show now. It stays the same object for as long as it shows the same. */
  value(): V | undefined;
  /** The error to show, given that of the last read. */
  error?(readError: unknown): unknown;
  hasMore?(): boolean;
  /** When something last happened that calls for a new read. */
  outdatedAt(): number;
  /** Whether a new subscriber can do without a request, must have one, or is to leave it to the cache. */
  isFresh(): boolean | undefined;
  /** Its last user has left. */
  idle?(): void;
  neededSince?(): number;
  /** For a server render, and in the browser. */
  save(): unknown;
  restore(saved: unknown): void;
  /** For an offline copy, and from it. What the source has already stays. */
  toCopy(): SavedResult | undefined;
  fromCopy(saved: SavedResult): void;
  /** Lets go of its rows. It goes on after a reset, and not when it `hasExpired`. */
  clear(hasExpired: boolean): void;
}

/**
 * One key's watchers and reads. The `RequestCache` has the key's `loading`, `error` and age, and the source has
 * its value. Unlike the cache, this never cancels an open read for a newer one: one more follows it.
 */
export interface CacheEntry<S, V> {
  readonly source: S;
  /** For the cache to subscribe to. */
  readonly read$: Observable<unknown>;
  watch(watcher: Subscriber<RequestState<V>>): void;
  get(reader: Subscriber<V>): void;
  invalidate(): void;
  loadMore(): void;
  setKept(isKept: boolean): void;
  /** Shows a stored result, which is stale. */
  fromCopy(saved: SavedResult): void;
  hasCopy(): boolean;
}

interface Place {
  readonly key: string;
  readonly name: string;
  drop(): void;
}

/** The cache's value for every key. */
const ANSWERED = {};

export function createCacheEntry<S extends Source<V>, V>(
  host: QueryHost,
  cache: RequestCache<string, unknown>,
  source: S,
  { key, name, drop }: Place,
): CacheEntry<S, V> {
  const { table, queue } = host;
  /** Each with the last state that it was given. */
  const watchers = new Map<Subscriber<RequestState<V>>, RequestState<V> | undefined>();
  /** Readers and `loadMore`s that came too late for the open read. */
  const waiting: (() => void)[] = [];
  let status: Omit<RequestState<V>, 'value'> = { loading: false, error: undefined };
  let state: RequestState<V> | undefined;
  let users = 0;
  let isKept = false;
  let hasCopy = false;
  /** The read that has yet to bring its first answer. */
  let open: { readonly startedAt: number; readonly isMore: boolean; close(): void } | undefined;
  /** What the cache is about to ask for, if that is not a read from the first page. */
  let next: 'more' | 'nothing' | undefined;
  /** Whether another read is to follow the open one. */
  let isDue = false;
  /** The error of a read that another has followed at once. The cache would clear it before anyone saw it. */
  let lastError: unknown;
  /** After a reset, those who watch it already are no reason for a request. */
  let isResting = false;
  let invalidatedAt = 0;
  /** When the last read from the first page began, and the last that was answered. */
  let attemptedAt = 0;
  let answeredAt = 0;

  const outdatedAt = (): number => Math.max(invalidatedAt, source.outdatedAt());

  function read(): Observable<unknown> {
    const [kind, startedAt] = [next, table.tick()];
    const isMore = kind === 'more';
    next = undefined;
    // A next page ends the error of a failed read, which therefore has to be made again.
    attemptedAt = isMore ? answeredAt : startedAt;
    isDue &&= isMore;
    if (kind === 'nothing') return ((answeredAt = startedAt), of(ANSWERED));
    const own = (open = { startedAt, isMore, close: table.openRead(startedAt) });
    const close = (): void => {
      own.close();
      if (open === own) open = undefined;
    };

    return new Observable((subscriber) =>
      source.read(isMore).subscribe({
        next: (accept) =>
          batch(() => {
            // What a stream says later is news of that moment.
            const at = open === own ? startedAt : table.tick();
            queue.step(() => accept(at));
            close();
            if (!isMore) answeredAt = attemptedAt = at;
            lastError = undefined;
            host.wake(self);
            subscriber.next(ANSWERED);
            // A stream does not end.
            void Promise.resolve().then(proceed);
          }),
        error: (error: unknown) =>
          batch(() => {
            source.failed?.(error, startedAt);
            close();
            lastError = isDue ? error : undefined;
            subscriber.error(error);
          }),
        complete: () => subscriber.complete(),
      }),
    ).pipe(
      finalize(() => {
        close();
        proceed();
      }),
    );
  }

  /** Starts what has waited for a read to end. */
  function proceed(): void {
    if (open || !host.keys.has(self)) return;
    inBatch(() => {
      // These go first, or reads that follow each other without a pause would starve a `loadMore`.
      for (const work of waiting.splice(0)) work();
      if (isDue) reload();
      else if (!isResting && outdatedAt() > attemptedAt) host.refreshLater();
    });
  }

  function reload(): void {
    isResting = false;
    next = undefined;
    isDue = !!open;
    host.wake(self);
    if (!isDue) cache.invalidate(key);
  }

  /** Has the cache know what the source knows, and then subscribes to it. */
  function join(subscribe: () => void): void {
    const isFresh = source.isFresh();
    isResting = false;
    if (open) return subscribe();
    if (isFresh && invalidatedAt <= answeredAt) next = 'nothing';
    else if (isFresh === false || outdatedAt() > answeredAt) cache.invalidate(key);
    subscribe();
    next = undefined;
  }

  function use(user: Subscriber<never>, work: () => void): void {
    users++;
    user.add(() => {
      if (--users > 0) return;
      lastError = undefined;
      source.idle?.();
      dropIfUnused();
    });
    if (!user.closed) inBatch(work);
  }

  function dropIfUnused(): void {
    if (users > 0 || isKept || !host.keys.delete(self)) return;
    drop();
    source.clear(true);
  }

  /** A reset ends the wait with no value. */
  function afterOpenRead(user: Subscriber<never>, work: () => void): void {
    waiting.push(() => (isResting ? user.complete() : user.closed || work()));
  }

  /** No read that began before `time` will do. */
  function get(reader: Subscriber<V>, time: number): void {
    if (open && time > attemptedAt) return afterOpenRead(reader, () => get(reader, time));
    const values$ = cache.get(key).pipe(map(source.value));
    join(() =>
      reader.add(
        values$.subscribe({
          next: (value) => value === undefined || reader.next(value),
          error: (error: unknown) => reader.error(error),
          complete: () => reader.complete(),
        }),
      ),
    );
  }

  function loadMore(user: Subscriber<never>): void {
    if (open && !open.isMore) return afterOpenRead(user, () => loadMore(user));
    if (open || !source.hasMore?.()) return user.complete();
    next = 'more';
    cache.invalidate(key);
    // A watcher's request has been answered at once.
    if (!open && !next) return user.complete();
    // This keeps the request open if nobody watches. Its failure is in the state.
    cache.get(key).subscribe({ error: () => user.complete(), complete: () => user.complete() });
    next = undefined;
  }

  function publish(): void {
    const value = source.value();
    const loading = status.loading || isDue;
    const readError = status.error ?? (loading ? lastError : undefined);
    const error = source.error ? source.error(readError) : readError;
    if (!state || value !== state.value || loading !== state.loading || error !== state.error)
      state = { value, loading, error };
    for (const [watcher, seen] of watchers) {
      if (seen === state) continue;
      watchers.set(watcher, state);
      watcher.next(state);
    }
  }

  const self: CachedKey = {
    name,
    publish,
    save: source.save,
    toCopy: source.toCopy,
    neededSince: () => Math.min(open?.startedAt ?? Infinity, source.neededSince?.() ?? Infinity),
    refresh(wakesResting) {
      if (isResting ? wakesResting : outdatedAt() > attemptedAt) inBatch(reload);
    },
    reset() {
      isResting = true;
      isDue = hasCopy = false;
      lastError = undefined;
      source.clear(false);
      host.wake(self);
    },
  };
  host.keys.add(self);

  return {
    source,
    read$: defer(read),
    watch(watcher) {
      use(watcher, () => {
        host.watched.add(self);
        watchers.set(watcher, undefined);
        watcher.add(() => {
          watchers.delete(watcher);
          if (watchers.size === 0) host.watched.delete(self);
          host.setup.copy?.touched();
        });
        join(() =>
          watcher.add(
            cache.watch(key).subscribe({
              next(given) {
                status = given;
                host.wake(self);
              },
              complete: () => watcher.complete(),
            }),
          ),
        );
        publish();
      });
    },
    get: (reader) => use(reader, () => get(reader, outdatedAt())),
    invalidate() {
      invalidatedAt = table.tick();
      reload();
    },
    loadMore() {
      new Observable<never>((user) => use(user, () => loadMore(user))).subscribe();
    },
    setKept(value) {
      isKept = value;
      dropIfUnused();
    },
    fromCopy(saved) {
      source.fromCopy(saved);
      hasCopy = true;
      host.wake(self);
      if (isKept) return;
      cache.set(key, ANSWERED);
      cache.invalidate(key);
    },
    hasCopy: () => hasCopy,
  };
}

function inBatch(work: () => void): void {
  untracked(() => batch(work));
}
