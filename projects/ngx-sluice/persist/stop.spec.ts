import { survivors } from '../spec-support/garbage';
import { persist } from './index';
import { installChannels } from './spec-support/channels';
import { MemoryStorage, slow } from './spec-support/storages';
import { openTab, savedIn, settle, textOf } from './spec-support/tabs';

beforeEach(() => jest.useFakeTimers({ doNotFake: ['queueMicrotask'] }));

describe.each([
  ['synchronous', (memory: MemoryStorage) => memory],
  ['asynchronous', slow],
])('on %s storage', (_, wrap) => {
  it('gives each user a key, with nothing awaited in between', async () => {
    const memory = new MemoryStorage({ two: textOf({ notes: ['of two'] }) });
    const storage = wrap(memory);
    const { store, stop, flush } = openTab({ notes: [''], n: 0 }, { key: 'one', storage });
    await settle();
    store.patchState({ notes: ['of one'] });

    void stop();
    store.setState({ notes: [], n: 0 });
    persist(store, { key: 'two', storage });
    store.patchState({ n: 2 });
    void flush();
    window.dispatchEvent(new Event('pagehide'));
    await settle();

    expect(savedIn(memory, 'one')).toEqual({ notes: ['of one'], n: 0 });
    expect(savedIn(memory, 'two')).toEqual({ notes: ['of two'], n: 2 });
  });

  it('resolves once the save is over, and the next store restores all of it', async () => {
    const memory = new MemoryStorage();
    const storage = wrap(memory);
    const { store, stop } = openTab({ a: 0, b: 0 }, { storage });
    await settle();
    memory.texts.set('app', textOf({ b: 1 }));
    store.patchState({ a: 1 });
    const stored = [stop(), stop()].map((stopped) => stopped.then(() => savedIn(memory)));
    const next = openTab({ a: 0, b: 0 }, { storage });
    await settle();
    expect([...(await Promise.all(stored)), next.store.snapshot]).toEqual(
      Array(3).fill({ a: 1, b: 1 }),
    );
  });

  it('can still clear afterwards', async () => {
    const memory = new MemoryStorage();
    const { store, stop, clear } = openTab({ a: 0 }, { storage: wrap(memory) });
    store.patchState({ a: 1 });
    await Promise.all([stop(), clear(), settle()]);
    expect(memory.texts.size).toBe(0);
  });
});

it('has the next store wait for a clear that is under way', async () => {
  const memory = new MemoryStorage({ app: textOf({ a: 1 }) });
  const storage = { ...slow(memory), removeItem: slow(memory, 100).removeItem };
  const { clear, stop } = openTab({ a: 0 }, { storage });
  await settle();
  void clear();
  void stop();
  const next = openTab({ a: 0 }, { storage });
  await settle();
  expect([next.store.snapshot, memory.texts.size]).toEqual([{ a: 0 }, 0]);
});

it('abandons a restore, without waiting for it', async () => {
  const memory = new MemoryStorage({ app: textOf({ a: 1 }) });
  const { store, ready, stop } = openTab({ a: 0 }, { storage: slow(memory) });
  await Promise.all([stop(), ready]);
  await settle();
  expect([store.snapshot, memory.writes]).toEqual([{ a: 0 }, 0]);
});

it('saves what was written before an abandoned restore, and keeps the rest', async () => {
  const memory = new MemoryStorage({ app: textOf({ a: 1, b: 1 }) });
  const { store, stop } = openTab({ a: 0, b: 0 }, { storage: slow(memory) });
  store.patchState({ a: 2 });
  await Promise.all([stop(), settle()]);
  expect([store.snapshot, savedIn(memory)]).toEqual([
    { a: 2, b: 0 },
    { a: 2, b: 1 },
  ]);
});

it('takes nothing more from other tabs, and sends them nothing more', async () => {
  const { quiesce, open } = installChannels();
  const options = { storage: new MemoryStorage(), sync: true };
  const [first, second] = [openTab({ a: 0, b: 0 }, options), openTab({ a: 0, b: 0 }, options)];
  await first.stop();
  first.store.patchState({ a: 1 });
  second.store.patchState({ b: 1 });
  await quiesce();
  expect([first.store.snapshot, second.store.snapshot, open.size]).toEqual([
    { a: 1, b: 0 },
    { a: 0, b: 1 },
    1,
  ]);
});

it('leaves nothing behind in a store that lives on', async () => {
  const { store } = openTab({ a: 0 }, { storage: new MemoryStorage() });
  const ref = (() => {
    const storage = new MemoryStorage();
    void persist(store, { key: 'user', storage }).stop();
    return new WeakRef(storage);
  })();
  jest.useRealTimers();
  expect(await survivors({ storage: ref })).toEqual([]);
});
