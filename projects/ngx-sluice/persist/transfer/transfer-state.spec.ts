import { ErrorHandler, Injector, PLATFORM_ID, TransferState } from '@angular/core';
import { Store, storeHandle } from 'ngx-sluice';
import { NEVER } from 'rxjs';
import { persist, transferState } from '../index';
import { everyKind } from '../spec-support/every-kind';
import { Money, types } from '../spec-support/money';
import { shapeOf } from '../spec-support/shape';
import { MemoryStorage, slow } from '../spec-support/storages';

function application(platform: 'server' | 'browser', page = '{}') {
  const transfer = new TransferState();
  for (const [key, value] of Object.entries(JSON.parse(page))) transfer.set(key as never, value);
  const codes: string[] = [];
  const injector = Injector.create({
    providers: [
      { provide: PLATFORM_ID, useValue: platform },
      { provide: TransferState, useValue: transfer },
      { provide: ErrorHandler, useValue: { handleError: (error) => codes.push(error.code) } },
    ],
  });
  const create = <S extends object>(state: S) => new Store(state, { name: 'orders', injector });
  return { create, codes, page: () => transfer.toJson() };
}

function pageWith(state: object, key?: string) {
  const server = application('server');
  const store = server.create({});
  expect(transferState(store, key)).toBe(false);
  store.setState(state);
  return server.page();
}

it('hydrates with the final state and its real values, as a restore', () => {
  const store = application('browser', pageWith(everyKind())).create({});
  const origins: string[] = [];
  storeHandle(store).changes$.subscribe(({ origin, label }) => origins.push(`${origin} ${label}`));

  expect(transferState(store)).toBe(true);
  expect([shapeOf(store.snapshot), origins]).toEqual([shapeOf(everyKind()), ['restore hydrate']]);
});

it('hydrates one store, once, under the right key', () => {
  const { create } = application('browser', pageWith({ a: 1 }, 'left'));
  const answers = [undefined, 'left', 'left'].map((key) => transferState(create({ a: 0 }), key));
  expect(answers).toEqual([false, true, false]);
});

it('sends confirmed state only, and nothing for a store that has ended', () => {
  const server = application('server');
  const [live, ended] = [server.create({ a: 0 }), server.create({ a: 0 })];
  transferState(live);
  transferState(ended, 'ended');
  live.effect(() => NEVER, { optimistic: () => ({ a: 1 }) })();
  ended.destroy();
  expect(JSON.parse(server.page())).toEqual({ 'ngx-sluice:orders': [{ a: 1 }, 0] });
});

it('lets a store take over the key of one that has ended', () => {
  const server = application('server');
  const first = server.create({ a: 1 });
  transferState(first);
  first.destroy();
  transferState(server.create({ a: 2 }));
  expect([server.page(), server.codes]).toEqual([pageWith({ a: 2 }), []]);
});

it('transfers neither of two stores that share a key', () => {
  const server = application('server');
  transferState(server.create({ a: 1 }));
  transferState(server.create({ a: 2 }));
  expect([server.page(), server.codes]).toEqual(['{}', ['SLUICE045']]);
});

it('reports a state that cannot be sent', () => {
  const server = application('server');
  transferState(server.create({ callback: () => 1 }));
  expect([server.page(), server.codes]).toEqual(['{}', ['SLUICE046']]);
});

it.each(['"junk"', '[5]'])('reports the payload %s and keeps the defaults', (payload) => {
  const { create, codes } = application('browser', `{"ngx-sluice:orders":${payload}}`);
  const store = create({ a: 0 });
  expect([transferState(store), store.snapshot, codes]).toEqual([false, { a: 0 }, ['SLUICE046']]);
});

it('takes nothing on another page than the rendered one, then or later', () => {
  const { create, codes } = application('browser', pageWith({ a: 1 }));
  Object.assign(performance, { getEntriesByType: () => [{ name: `${location.origin}/other` }] });
  const answers = [transferState(create({}))];
  Object.assign(performance, { getEntriesByType: undefined });
  expect([...answers, transferState(create({})), codes]).toEqual([false, false, []]);
});

it.each([
  ['before', (memory: MemoryStorage) => memory],
  ['after', slow],
])('lets stored keys win when they are restored %s the hydration', async (_, wrap) => {
  const page = pageWith({ orders: [1], draft: '' });
  const store = application('browser', page).create({ orders: [] as number[], draft: '' });
  const storage = wrap(new MemoryStorage({ app: '{"draft":"mine"}' }));
  const { ready } = persist(store, { key: 'app', storage });
  transferState(store);
  await ready;
  expect(store.snapshot).toEqual({ orders: [1], draft: 'mine' });
  store.destroy();
});

it('carries the classes in `types`, and leaves symbol keys out', () => {
  const server = application('server');
  transferState(server.create({ rows: [{ price: new Money(5), [Symbol()]: 1 }] }), 'k', { types });
  const store = application('browser', server.page()).create({});
  expect(transferState(store, { key: 'k', types })).toBe(true);
  expect(store.snapshot).toStrictEqual({ rows: [{ price: new Money(5) }] });

  const { create, codes } = application('browser', server.page());
  expect([transferState(create({}), 'k'), codes]).toEqual([false, ['SLUICE046']]);
});
