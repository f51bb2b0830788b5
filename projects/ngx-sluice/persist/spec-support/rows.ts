import { Store } from 'ngx-sluice';
import { type Entities, entities } from 'ngx-sluice/entities';
import { remoteCollection } from 'ngx-sluice/remote';
import { NEVER, type Observable, of, Subject, throwError } from 'rxjs';
import { owner } from '../../spec-support/owner';
import { persist, type PersistOptions } from '../index';
import { MemoryStorage } from './storages';
import { savedIn, textOf } from './tabs';

interface Row {
  id: string;
  n: number;
}

interface State {
  rows: Entities<Row>;
  note: string;
}

const stores: Store<State>[] = [];
afterEach(() => stores.splice(0).forEach((store) => store.destroy()));

/** `a b:1` is row `a` with `n: 0`, and row `b` with `n: 1`. */
export const rowsIn = (text: string): Row[] =>
  (text.match(/\S+/g) ?? []).map((row) => {
    const [id, n = 0] = row.split(':');
    return { id, n: Number(n) };
  });

const textOfRows = (rows: Iterable<Row>) =>
  [...rows].map(({ id, n }) => (n ? `${id}:${n}` : id)).join(' ');

export const storing = (rows: string) =>
  new MemoryStorage({ app: textOf({ rows: entities(rowsIn(rows)) }) });

export const storedRows = (memory: MemoryStorage, key = 'app') =>
  textOfRows((savedIn(memory, key) as State).rows);

/**
 * A persisted store with a remote collection. Its server answers at once: a load with the rows that
 * it is given, and a create with the id less its `new-`.
 */
export function openRows(
  options: Partial<PersistOptions<State>>,
  setUp: { isPersistFirst?: boolean; isOffline?: boolean; versionOf?: (row: Row) => number } = {},
) {
  const { injector, errors } = owner();
  const store = new Store<State>({ rows: entities(), note: '' }, { injector, freeze: 'strict' });
  stores.push(store);
  const answer = (value: unknown) => (setUp.isOffline ? NEVER : of(value));
  const start = () => persist(store, { key: 'app', ...options });
  const early = setUp.isPersistFirst ? start() : undefined;
  const remote = remoteCollection(store, 'rows', {
    load: (pages: Observable<Row[]>) => pages,
    create: (row) => answer({ ...row, id: row.id.replace('new-', '') }),
    update: (id, changes) => answer({ id, ...changes }),
    remove: () => answer(null),
    versionOf: setUp.versionOf,
  });
  return {
    ...remote,
    ...(early ?? start()),
    store,
    load: (rows: Row[]) => remote.load(of(rows)),
    loadMore: (rows: Row[]) => remote.loadMore(of(rows)),
    failLoad: () => remote.load(throwError(() => ({ status: 400 }))),
    /** Starts a load that stays open after its first page. */
    loadPage(rows: string) {
      const pages = new Subject<Row[]>();
      remote.load(pages);
      pages.next(rowsIn(rows));
      return pages;
    },
    write: (rows: string) => store.patchState({ rows: entities(rowsIn(rows)) }),
    shown: () => textOfRows(store.snapshot.rows),
    codes: () => errors.map((error) => (error as { code?: string }).code),
  };
}
