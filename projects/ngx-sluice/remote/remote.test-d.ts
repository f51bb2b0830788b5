import type { HttpClient } from '@angular/common/http';
import { expectTypeOf } from 'expect-type';
import { type Effect, paginate, type Selector, Store } from 'ngx-sluice';
import { entities, type Entities } from 'ngx-sluice/entities';
import { outbox } from 'ngx-sluice/outbox';
import { type RemoteCall, type RemoteCollection, remoteCollection } from 'ngx-sluice/remote';

interface Order {
  id: number;
  note: string;
}
declare const http: HttpClient;

export class OrdersStore extends Store<{ orders: Entities<Order>; count: number }> {
  readonly orders = remoteCollection(this, 'orders', {
    load: () => http.get<Order[]>('/orders'),
    create: (order) => http.post('/orders', order.note),
    update: (id, changes, { idempotencyKey }) =>
      http.patch(`/${id.toFixed()}`, [changes.note, idempotencyKey]),
    remove: (id, { abortSignal }) => fetch(`/${id}`, { signal: abortSignal }),
    versionOf: (order) => order.id,
    onError: (_, call) => call.kind === 'create' && expectTypeOf(call.input).toEqualTypeOf<Order>(),
    outbox: outbox({
      key: 'orders',
      owner: 'ann',
      version: 2,
      migrations: { 2: (older) => ({ ...older, input: { note: older.input } }) },
    }),
  });
}

declare const store: OrdersStore;
expectTypeOf(store.orders).toEqualTypeOf<RemoteCollection<Order, number>>();
expectTypeOf(store.orders.update(1, { note: '' })).toEqualTypeOf<RemoteCall<Order>>();
expectTypeOf(store.orders.idOf(1)).toEqualTypeOf<Selector<number>>();
store.orders.load();
// @ts-expect-error The ids are numbers.
store.orders.remove('1');
// @ts-expect-error The key must hold a collection.
remoteCollection(store, 'count', {});
// @ts-expect-error Not an option.
remoteCollection(store, 'orders', { delete: () => fetch('/') });
// @ts-expect-error A page is a list of the items.
remoteCollection(store, 'orders', { load: () => http.get<string[]>('/') });

const readOnly = remoteCollection(store, 'orders', {
  load: (text: string) =>
    paginate((page) => http.get<Order[]>(text + page), { isLast: (rows) => !rows.length }),
});
expectTypeOf(readOnly.loadMore).toEqualTypeOf<Effect<string, readonly Order[]>>();
// @ts-expect-error There is no handler for it.
readOnly.create({ id: 1, note: '' });
// @ts-expect-error The query is required.
readOnly.load();

const optional = remoteCollection(store, 'orders', { load: (page?: number) => fetch(`/${page}`) });
optional.load();
optional.load(2);

const books = new Store({ books: entities([{ isbn: '1', title: '' }], { idKey: 'isbn' }) });
const writeOnly = remoteCollection(books, 'books', { remove: (isbn) => fetch(isbn) });
writeOnly.remove('1');
// @ts-expect-error There is no handler for it.
writeOnly.loadMore();
