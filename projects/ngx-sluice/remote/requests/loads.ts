import type { Effect, EffectContext, StoreHandle } from 'ngx-sluice';
import type { EntityId } from 'ngx-sluice/entities';
import {
  concat,
  defer,
  endWith,
  filter,
  map,
  type Observable,
  type Subscription,
  take,
} from 'rxjs';
import type { ChangeDesk } from '../changes/change-desk';
import { readPages } from '../http/pages';
import type { Handlers, RemoteOptions } from '../remote-options';
import { Reading } from '../rows/reading';
import type { Row } from '../rows/row';

type Page = readonly Row[];
type Kind = 'load' | 'loadMore';

export interface Loads extends Record<Kind, Effect<unknown, Page>> {
  /** Runs the last load again, if there has been one since the last reset. */
  reload(): void;
  /** The same, but it cancels no call of the application's. A load that begins meanwhile does instead. */
  reloadWhenIdle(): void;
}

/** Makes the two effects that read. */
export function loadsOf(
  handle: StoreHandle<object>,
  desk: ChangeDesk,
  fetchPages: NonNullable<Handlers<Row, EntityId, unknown>['load']>,
  { concurrency, timeout, retry, onError }: RemoteOptions<Row, EntityId, unknown>,
): Loads {
  const { rows, name } = desk;
  /** What to do with each page, when it has its turn. */
  const actions = new WeakMap<Page, () => void>();
  /** A load's end travels as a report of progress, so that it is neither a result nor too late. */
  const reports = new WeakSet<Page>();
  /** The queries of the last load, and of the `loadMore`s that have added rows to it. */
  let queries: unknown[] = [];
  let isReloading = false;
  let awaitedIdle: Subscription | undefined;

  function run(kind: Kind, query: unknown, context: EffectContext): Observable<Page> {
    const reading = new Reading(rows, kind);
    const pagesOf = (each: unknown): Observable<Page> =>
      readPages(
        `${name}.${kind}`,
        rows.overlay.idKey,
        defer(() => fetchPages(each, context)),
      ).pipe(
        map((page) => {
          if (!page) return report();
          actions.set(page, () => applyPage(reading, page, kind, query));
          return page;
        }),
      );
    if (kind === 'loadMore') return pagesOf(query);
    const ending = report();
    actions.set(ending, () => reading.complete(query));
    return concat(...[query, ...queries.slice(1)].map(pagesOf)).pipe(endWith(ending));
  }

  function report(): Page {
    const page: Page = [];
    reports.add(page);
    return page;
  }

  function applyPage(reading: Reading, page: Page, kind: Kind, query: unknown): void {
    const { size } = rows.overlay.confirmed;
    desk.step(() => {
      desk.claim(page);
      reading.applyPage(page);
    });
    const hasGrown = kind === 'loadMore' && rows.overlay.confirmed.size > size;
    if (hasGrown && queries.length > 0 && !queries.includes(query, 1)) queries.push(query);
  }

  function reload(): void {
    if (queries.length === 0) return;
    isReloading = true;
    load(queries[0]);
  }

  function reloadWhenIdle(): void {
    awaitedIdle?.unsubscribe();
    awaitedIdle = handle.store
      .select(load.status$, loadMore.status$, (a, b) => a.pending + b.pending)
      .pipe(
        filter((pending) => !pending),
        take(1),
      )
      .subscribe(reload);
  }

  const effectOf = (kind: Kind): Effect<unknown, Page> =>
    handle.store.effect((query: unknown, context) => run(kind, query, context), {
      name: `${rows.label}.${kind}`,
      strategy: kind === 'load' ? 'switch' : 'concatEager',
      concurrency,
      timeout,
      retry,
      isProgress: (page) => reports.has(page),
      onResult: (page) => {
        const action = actions.get(page);
        // The last page lives on in the call's outcome, and must not keep the reading with it.
        actions.delete(page);
        action?.();
      },
      onError: onError && ((error, input) => onError(error, { kind, input })),
    });
  const [load, loadMore] = [effectOf('load'), effectOf('loadMore')];

  handle.effectEvents$.subscribe(({ effect, phase, input }) => {
    if (phase !== 'call' || effect !== `${rows.label}.load`) return;
    if (!isReloading) queries = [input];
    isReloading = false;
    rows.query = input;
    awaitedIdle?.unsubscribe();
    loadMore.cancel();
  });
  handle.resets$.subscribe(() => {
    queries = [];
    isReloading = false;
  });
  return { load, loadMore, reload, reloadWhenIdle };
}
