import { Injector, PLATFORM_ID } from '@angular/core';
import { Store, storeHandle } from 'ngx-sluice';
import { NEVER } from 'rxjs';
import { survivors } from '../spec-support/garbage';
import { persist, transferState } from './index';
import { MemoryStorage, slow } from './spec-support/storages';
import { openTab, savedIn, settle, stateIn, textOf } from './spec-support/tabs';

beforeEach(() => jest.useFakeTimers({ doNotFake: ['queueMicrotask'] }));
afterEach(() => jest.restoreAllMocks());

const schemaOf = (validate) => ({ '~standard': { version: 1 as const, vendor: 'test', validate } });

describe('restoring', () => {
  it('uses localStorage by default, before persist returns', async () => {
    localStorage.setItem('app', textOf({ a: 1 }));
    const { store, flush, clear } = openTab({ a: 0, b: 0 });
    expect(store.snapshot).toEqual({ a: 1, b: 0 });

    store.patchState({ b: 2 });
    await flush();
    expect(stateIn(localStorage.getItem('app')!)).toEqual({ a: 1, b: 2 });
    await clear();
    expect(localStorage).toHaveLength(0);
  });

  it('is one labelled change, and saves nothing', async () => {
    const memory = new MemoryStorage({ app: '{"a":1,"b":2}' });
    const { store } = openTab({ a: 0, b: 0 }, { storage: slow(memory) });
    const changes: unknown[] = [];
    storeHandle(store).changes$.subscribe(({ label, origin }) => changes.push([label, origin]));
    await settle();
    store.destroy();
    await settle();

    expect(changes).toEqual([['restore', 'restore']]);
    expect(memory.writes).toBe(0);
  });

  it('saves nothing before an asynchronous restore, and keeps keys written meanwhile', async () => {
    const memory = new MemoryStorage({ app: textOf({ a: 1, b: 1, c: 1 }) });
    const { store, ready, flush } = openTab<{ a: number; b: number; c?: number }>(
      { a: 0, b: 0, c: 0 },
      { storage: slow(memory, 200) },
    );
    const whenReady = ready.then(() => [store.snapshot, memory.writes]);
    store.setState({ a: 2, b: 0 });
    void flush();
    window.dispatchEvent(new Event('pagehide'));
    await settle();

    expect(await whenReady).toEqual([{ a: 2, b: 1 }, 0]);
    expect(savedIn(memory)).toStrictEqual({ a: 2, b: 1 });
  });

  it('keeps both the stored and the written keys when the store ends before the restore', async () => {
    const memory = new MemoryStorage({ app: textOf({ a: 1, b: 1 }) });
    const { store } = openTab({ a: 0, b: 0 }, { storage: slow(memory) });
    store.patchState({ a: 2 });
    store.destroy();
    await settle();
    expect(savedIn(memory)).toEqual({ a: 2, b: 1 });
  });

  it('merges through plain objects and replaces everything else whole', () => {
    const stored = { view: { sort: { by: 'date' }, extra: 1 }, list: [9], map: new Map([[2, 2]]) };
    const { store } = openTab(
      {
        view: { sort: { by: 'name', up: true }, size: 10 },
        list: [1, 2],
        map: new Map([[1, 1]]),
        user: { name: 'guest' },
        note: 'default',
      },
      { storage: new MemoryStorage({ app: textOf({ ...stored, user: null, note: undefined }) }) },
    );
    expect(store.snapshot).toStrictEqual({
      ...stored,
      view: { sort: { by: 'date', up: true }, size: 10, extra: 1 },
      user: null,
      note: undefined,
    });
  });

  it('runs each step from the stored version on, then the schema, then the merge', () => {
    const step = (n: number) => (older: { path: string }) => ({ path: `${older.path} ${n}` });
    const { store } = openTab(
      { path: '', added: true },
      {
        storage: new MemoryStorage({ app: textOf({ path: 'v2' }, 2) }),
        version: 4,
        migrations: { 2: step(2), 3: step(3), 4: step(4) },
        schema: schemaOf((value) => ({ value: { path: JSON.stringify(value) } })),
      },
    );
    expect(store.snapshot).toEqual({ path: '{"path":"v2 3 4"}', added: true });
  });

  it('takes plain JSON for version 0, with or without a step to 1', () => {
    const open = (app: string, migrations) =>
      openTab({}, { storage: new MemoryStorage({ app }), version: 2, migrations }).store.snapshot;
    const toTwo = (older) => ({ count: older.list.length });

    expect(open('{"list":[1]}', { 2: toTwo })).toEqual({ count: 1 });
    expect(open('[1,2]', { 1: (list) => ({ list }), 2: toTwo })).toEqual({ count: 2 });
  });

  it('waits for an asynchronous step before it runs the next', async () => {
    const { store, ready } = openTab(
      {},
      {
        storage: new MemoryStorage({ app: '{"a":1}' }),
        version: 2,
        migrations: {
          1: async (older: object) => ({ ...older, b: 2 }),
          2: (older: object) => ({ ...older, c: 3 }),
        },
      },
    );
    await ready;
    expect(store.snapshot).toEqual({ a: 1, b: 2, c: 3 });
  });

  it('restores a cycle over a default that is a cycle too', () => {
    const ring = (name: string) => {
      const node = { name, next: {} };
      return (node.next = node);
    };
    const storage = new MemoryStorage({ app: textOf({ ring: ring('stored') }) });
    const { store, errors } = openTab({ ring: ring('default') }, { storage });
    expect([store.snapshot.ring, errors]).toEqual([ring('stored'), []]);
  });

  it('waits for an asynchronous schema', async () => {
    const { store, ready } = openTab(
      { a: 0 },
      {
        storage: new MemoryStorage({ app: '{"a":1}' }),
        schema: schemaOf(async (value) => ({ value })),
      },
    );
    await ready;
    expect(store.snapshot).toEqual({ a: 1 });
  });
});

describe('saving', () => {
  it('coalesces writes, and is not put off by a steady stream of them', () => {
    const storage = new MemoryStorage();
    const { store } = openTab({ n: 0 }, { storage });
    for (let n = 1; n <= 300; n++) {
      store.patchState({ n });
      jest.advanceTimersByTime(1);
    }
    expect([storage.writes, savedIn(storage)]).toEqual([3, { n: 300 }]);
  });

  it('saves and restores only picked keys', async () => {
    const storage = new MemoryStorage();
    const { store } = openTab({ a: 0, secret: '' }, { storage, pick: ['a'] });
    store.patchState({ secret: 'x' });
    await settle();
    expect(storage.writes).toBe(0);

    store.patchState({ a: 1 });
    await settle();
    expect(savedIn(storage)).toEqual({ a: 1 });
  });

  it('sees confirmed state only', async () => {
    const storage = new MemoryStorage();
    const { store } = openTab({ a: 0, b: 0 }, { storage });
    store.effect(() => NEVER, { optimistic: (state) => ({ ...state, a: 1 }) })();
    store.patchState({ b: 1 });
    await settle();
    expect([store.snapshot.a, savedIn(storage)]).toEqual([1, { a: 0, b: 1 }]);
  });

  it('never saves time travel, even along with a later write', async () => {
    const storage = new MemoryStorage();
    const { store } = openTab({ a: 0, b: 0 }, { storage });
    store.patchState({ a: 1 });
    storeHandle(store).write({ a: -1, b: -1 }, 'jump', 'time-travel');
    await settle();
    expect(savedIn(storage)).toEqual({ a: 1, b: 0 });

    store.patchState({ b: 2 });
    await settle();
    expect(savedIn(storage)).toEqual({ a: 1, b: 2 });
  });

  const endings = {
    'the page is hidden': () => {
      jest.spyOn(document, 'visibilityState', 'get').mockReturnValue('hidden');
      document.dispatchEvent(new Event('visibilitychange'));
    },
    'the page is about to be left': () => window.dispatchEvent(new Event('beforeunload')),
    'the page is left': () => window.dispatchEvent(new Event('pagehide')),
    'the page is frozen': () => document.dispatchEvent(new Event('freeze')),
    'the store ends': (store) => store.destroy(),
  };

  it.each(Object.entries(endings))('saves at once when %s', (_, end) => {
    const storage = new MemoryStorage();
    const { store } = openTab({ a: 0 }, { storage });
    store.patchState({ a: 1 });
    end(store);
    expect(savedIn(storage)).toEqual({ a: 1 });
  });

  it.each(Object.entries(endings))(
    'starts an asynchronous save at once when %s',
    async (_, end) => {
      const storage = slow(new MemoryStorage());
      const setItem = jest.spyOn(storage, 'setItem');
      const { store } = openTab({ a: 0 }, { storage });
      await settle();
      store.patchState({ a: 1 });
      end(store);
      expect(setItem.mock.calls.map(([key, text]) => [key, stateIn(text)])).toEqual([
        ['app', { a: 1 }],
      ]);
      await settle();
      expect(setItem).toHaveBeenCalledTimes(1);
    },
  );

  it('puts no read in front of the write of a closing page', async () => {
    const storage = slow(new MemoryStorage());
    const { store } = openTab({ a: 0 }, { storage });
    await settle();
    const getItem = jest.spyOn(storage, 'getItem');
    store.patchState({ a: 1 });
    window.dispatchEvent(new Event('pagehide'));
    expect(getItem).not.toHaveBeenCalled();
  });

  it.each(['beforeunload', 'pagehide'])("saves the application's own write in %s", async (type) => {
    const storage = new MemoryStorage();
    const { store } = openTab({ a: 0 }, { storage });
    window.addEventListener(type, () => store.patchState({ a: 1 }), { once: true });
    window.dispatchEvent(new Event(type));
    await Promise.resolve();
    expect(savedIn(storage)).toEqual({ a: 1 });
  });

  it('hands the last write to a store created right after this one ends', async () => {
    const storage = slow(new MemoryStorage());
    const first = openTab({ a: 0 }, { storage });
    await settle();
    first.store.patchState({ a: 1 });
    first.store.destroy();
    const second = openTab({ a: 0 }, { storage });
    await settle();
    expect(second.store.snapshot).toEqual({ a: 1 });
  });

  it('ends on the last write when the storage finishes writes out of order', async () => {
    const memory = new MemoryStorage();
    const delays = [300, 10];
    const storage = slow(memory);
    storage.setItem = (key, text) => slow(memory, delays.shift()).setItem(key, text);
    const { store } = openTab({ a: 0 }, { storage });
    store.patchState({ a: 1 });
    await jest.advanceTimersByTimeAsync(150);
    store.patchState({ a: 2 });
    store.destroy();
    await settle();
    expect(savedIn(memory)).toEqual({ a: 2 });
  });

  it('leaves no timer or listener to hold an ended store', async () => {
    const ref = (() => {
      const store = new Store({ a: 0 });
      persist(store, { key: 'app', storage: new MemoryStorage() });
      store.patchState({ a: 1 });
      store.destroy();
      return new WeakRef(store);
    })();
    expect(jest.getTimerCount()).toBe(0);
    jest.useRealTimers();
    expect(await survivors({ store: ref })).toEqual([]);
  });
});

describe('clear', () => {
  it('removes the text and the save that was due, and keeps the state', async () => {
    const memory = new MemoryStorage({ app: textOf({ a: 1 }) });
    const { store, clear } = openTab({ a: 0 }, { storage: slow(memory) });
    await settle();
    store.patchState({ a: 2 });
    void clear();
    store.destroy();
    await settle();
    expect([memory.texts.size, store.snapshot]).toEqual([0, { a: 2 }]);
  });

  it('still saves a write made while it waits behind a save', async () => {
    const memory = new MemoryStorage();
    const { store, flush, clear } = openTab({ a: 0 }, { storage: slow(memory) });
    await settle();
    store.patchState({ a: 1 });
    void flush();
    void clear();
    store.patchState({ a: 2 });
    await settle();
    expect(savedIn(memory)).toEqual({ a: 2 });
  });
});

it('does nothing on the server', async () => {
  const storage = new MemoryStorage({ app: '{"a":1}' });
  const injector = Injector.create({ providers: [{ provide: PLATFORM_ID, useValue: 'server' }] });
  const store = new Store({ a: 0 }, { injector });
  const { ready, flush, clear, stop } = persist(store, { key: 'app', storage, sync: true });
  expect(store.snapshot).toEqual({ a: 0 });

  store.patchState({ a: 2 });
  expect(jest.getTimerCount()).toBe(0);
  await Promise.all([ready, flush(), clear(), stop()]);
  expect([...storage.texts]).toEqual([['app', '{"a":1}']]);
});

it('does nothing for a store whose owner has already ended', () => {
  const injector = Injector.create({ providers: [] });
  injector.destroy();
  const store = new Store({ a: 0 }, { injector });
  persist(store, { key: 'app', storage: new MemoryStorage({ app: '{"a":1}' }) });
  expect([transferState(store), store.snapshot]).toEqual([false, { a: 0 }]);
});
