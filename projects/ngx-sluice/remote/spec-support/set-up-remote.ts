import { Store, storeHandle } from 'ngx-sluice';
import { entities } from 'ngx-sluice/entities';
import { controlledRequests } from 'ngx-sluice/testing';
import { owner } from '../../spec-support/owner';
import { remoteCollection } from '../index';

export interface Item {
  id: string;
  a?: unknown;
  b?: unknown;
  v?: number;
}

/** Rows such as `x:1:2`, which has the id `x`, `a: '1'` and `b: '2'`. */
export const item = (text: string): Item => {
  const [id, a = '0', b = '0'] = text.split(':');
  return { id, a, b };
};
export const items = (text: string) => text.split(' ').filter(Boolean).map(item);
const textOf = (rows: Iterable<Item>) =>
  [...rows].map(({ id, a, b }) => `${id}:${a}:${b}`.replace(/:0:0$/, '')).join(' ');

/** A remote collection with the test as its server. */
export function setUpRemote(initial = 'x y', options = {}, providers = []) {
  const { injector, errors } = owner(providers);
  const state = { rows: entities(items(initial)), other: 0 };
  const store = new Store(state, { name: 'shop', injector, freeze: 'strict' });
  const api = controlledRequests<{
    line: string;
    body?: object;
    key: string;
    signal: AbortSignal;
  }>();
  const pages = controlledRequests<unknown, Item[]>();
  const send = (line: string, body, { idempotencyKey: key, abortSignal: signal }) =>
    api({ line, body, key, signal });
  const remote = remoteCollection(store, 'rows', {
    load: (query?: unknown) => pages(query),
    create: (row, context) => send(`create ${row.id}`, row, context),
    update: (id, changes, context) => send(`update ${id}`, changes, context),
    remove: (id, context) => send(`remove ${id}`, undefined, context),
    ...options,
  });
  const request = (line: string) => {
    const call = api.open.find(({ input }) => input.line === line);
    if (call) return call;
    throw new Error(`"${line}" is not open.`);
  };
  return {
    ...remote,
    store,
    injector,
    errors,
    api,
    pages,
    request,
    answer: (line: string, answer: unknown = null) => request(line).answer(answer),
    refuse: (line: string, error: unknown = { status: 422 }) => request(line).fail(error),
    open: () => api.open.map(({ input }) => input.line).join(', '),
    shown: () => textOf(store.snapshot.rows),
    confirmed: () => textOf(storeHandle(store).confirmed.rows),
    queue: () =>
      remote.queue$.value.map(({ kind, id, state }) => `${kind} ${id} ${state}`).join(', '),
  };
}
