import { type Effect, type EffectContext, SluiceError, type StoreHandle } from 'ngx-sluice';
import type { EntityId } from 'ngx-sluice/entities';
import { concatMap, defer, endWith, map, type Observable, tap, throwIfEmpty } from 'rxjs';
import type { ChangeDesk } from '../changes/change-desk';
import { BAD_PAGE } from '../error-codes';
import type { Handlers, RemoteOptions } from '../remote-options';
import { Reading } from '../rows/reading';
import { isId, type Row } from '../rows/row';
import { bodyOf, noAnswer } from './responses';

type Page = readonly Row[];
type Kind = 'load' | 'loadMore';

export interface Loads extends Record<Kind, Effect<unknown, Page>> {
  /** Runs the last load again, if there has been one since the last reset. */
  reload(): void;
}

/** Makes the two effects that read. */
export function loadsOf(
  handle: StoreHandle<object>,
  desk: ChangeDesk,
  fetchPages: NonNullable<Handlers<Row, EntityId, unknown>['load']>,
  { concurrency, timeout, retry, onError }: RemoteOptions<Row, EntityId, unknown>,
): Loads {
  const { rows, board, name } = desk;
  /** What to do with each page, when it has its turn. */
  const actions = new WeakMap<Page, () => void>();
  /** A load's end travels as a report of progress, so that it is neither a result nor too late. */
  const endings = new WeakSet<Page>();
  let last: { readonly query: unknown } | undefined;

  function run(kind: Kind, query: unknown, context: EffectContext): Observable<Page> {
    const subject = `${name}.${kind}`;
    const reading = new Reading(rows, kind);
    const pages$ = defer(() => fetchPages(query, context)).pipe(
      concatMap((value) => bodyOf(subject, value)),
      map((body) => toPage(subject, body, rows.overlay.idKey)),
      throwIfEmpty(() => noAnswer(subject)),
      tap((page) => actions.set(page, () => applyPage(reading, page))),
    );
    if (kind === 'loadMore') return pages$;
    const ending: Page = [];
    endings.add(ending);
    actions.set(ending, () => reading.complete());
    return pages$.pipe(endWith(ending));
  }

  function applyPage(reading: Reading, page: Page): void {
    for (const row of page) board.reclaim(rows.overlay.idOf(row));
    reading.applyPage(page);
  }

  const effectOf = (kind: Kind): Effect<unknown, Page> =>
    handle.store.effect((query: unknown, context) => run(kind, query, context), {
      name: `${rows.label}.${kind}`,
      strategy: kind === 'load' ? 'switch' : 'concatEager',
      concurrency,
      timeout,
      retry,
      isProgress: (page) => endings.has(page),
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
    last = { query: input };
    loadMore.cancel();
  });
  handle.resets$.subscribe(() => (last = undefined));
  return { load, loadMore, reload: () => void (last && load(last.query)) };
}

function toPage(subject: string, body: unknown, idKey: string): Page {
  const isList = typeof body === 'object' && body !== null && Symbol.iterator in body;
  const page = isList ? [...(body as Iterable<Row | null>)] : undefined;
  if (page?.every((row) => isId(row?.[idKey]))) return page as Row[];
  throw new SluiceError(
    BAD_PAGE,
    `${subject}: page`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      (page
        ? `has a row with no string or number in "${idKey}".`
        : 'is not a list. If the response wraps its rows, map it to them.'),
  );
}
