import { expectTypeOf } from 'expect-type';
import { Selector, Store } from 'ngx-sluice';
import { Entities, entities, EntityId, selectEntity } from 'ngx-sluice/entities';

interface Order {
  id: number;
  status: 'open' | 'paid';
}
interface Book {
  isbn: string;
  pages: number;
}
declare const order: Order;
declare const book: Book;

const orders = entities([order]);
expectTypeOf(orders).toEqualTypeOf<Entities<Order>>();
expectTypeOf(entities<Order>()).toEqualTypeOf<Entities<Order>>();
expectTypeOf(orders.ids).toEqualTypeOf<readonly number[]>();
expectTypeOf(orders.get(1)).toEqualTypeOf<Order | undefined>();
expectTypeOf([...orders]).toEqualTypeOf<Order[]>();
expectTypeOf(orders.upsert(order).upsert([order]).remove(1).remove([1])).toEqualTypeOf(orders);
orders.update(1, (item) => ({ status: item.id > 1 ? 'paid' : 'open' }));

// @ts-expect-error: '1' is not 1
orders.get('1');
// @ts-expect-error: upsert replaces, so it needs the whole item
orders.upsert({ id: 1 });
// @ts-expect-error: not a status
orders.update(1, { status: 'lost' });
// @ts-expect-error: idKey is read-only
orders.idKey = 'id';
// @ts-expect-error: collections come from entities()
new Entities();

expectTypeOf(entities([book], { idKey: 'isbn' }).ids).toEqualTypeOf<readonly string[]>();
expectTypeOf(entities<Book>([], { idKey: 'isbn' }).ids).toEqualTypeOf<readonly EntityId[]>();
expectTypeOf(entities<Order, 'status'>([], { idKey: 'status' })).toEqualTypeOf<
  Entities<Order, Order['status']>
>();
// @ts-expect-error: a book has no id
entities([book]);
// @ts-expect-error: not a property of a book
entities([book], { idKey: 'title' });

const store = new Store<{ orders: Entities<Order>; books: Entities<Book> }>({
  orders: entities(),
  books: entities([book], { idKey: 'isbn' }),
});
store.patchState({ orders: entities([]), books: entities([], { idKey: 'isbn' }) });
expectTypeOf(selectEntity(store.select('orders'), 1)).toEqualTypeOf<Selector<Order | undefined>>();
// @ts-expect-error: '1' is not 1
selectEntity(store.select('orders'), '1');

/** Generic code can work on any collection. */
export function first<T extends { id: string }>(items: T[]): T | undefined {
  const collection = entities(items);
  return collection.get(items[0].id) ?? collection.get(collection.ids[0]);
}

// Merging, and the active entity
const tasks = entities([{ id: 1, done: false }]);
const taskStore = new Store({ tasks, active: null as number | null, name: '' });
expectTypeOf(
  tasks
    .merge({ id: 1 })
    .merge([{ id: 2, done: true }])
    .prepend([])
    .move(1, 0),
).toEqualTypeOf<typeof tasks>();
// @ts-expect-error Not a property of the item.
tasks.merge({ id: 1, other: 1 });
expectTypeOf(
  selectEntity(taskStore.select('tasks'), taskStore.select('active')).value,
).toEqualTypeOf<{ id: number; done: boolean } | undefined>();
// @ts-expect-error The selected id must be of the collection's type.
selectEntity(taskStore.select('tasks'), taskStore.select('name'));
