import fc from 'fast-check';
import { storeHandle } from 'ngx-sluice';
import { NEVER } from 'rxjs';
import { installChannels } from '../spec-support/channels';
import { MemoryStorage, slow } from '../spec-support/storages';
import { openTab, savedIn, settle, textOf } from '../spec-support/tabs';

let channels: ReturnType<typeof installChannels>;
let storage: MemoryStorage;

beforeEach(() => {
  jest.useFakeTimers({ doNotFake: ['queueMicrotask'] });
  channels = installChannels();
  storage = new MemoryStorage();
});

const open = (options = {}, defaults: Record<string, unknown> = { a: 0, b: 0 }) =>
  openTab(defaults, { storage, sync: true, ...options });

async function openTwo(options = {}) {
  const tabs = [open(options), open(options)];
  await channels.quiesce();
  return tabs;
}

it('sends a change once, with its real values, and nothing echoes', async () => {
  const [first, second] = await openTwo();
  const origins: string[] = [];
  storeHandle(second.store).changes$.subscribe(({ origin }) => origins.push(origin));
  channels.posted.length = 0;

  first.store.patchState({ a: new Date(5) });
  await channels.quiesce();

  expect(second.store.snapshot).toEqual({ a: new Date(5), b: 0 });
  expect([channels.posted.length, storage.writes, origins]).toEqual([1, 1, ['restore']]);
});

it('lets the last writer win for each key', async () => {
  const [first, second] = await openTwo();
  second.store.patchState({ a: 'early', b: 'kept' });
  jest.advanceTimersByTime(1);
  first.store.patchState({ a: 'late' });
  await channels.quiesce();

  for (const state of [first.store.snapshot, second.store.snapshot, savedIn(storage)]) {
    expect(state).toEqual({ a: 'late', b: 'kept' });
  }
});

it('lets a later write win after the clock is set back', async () => {
  const [first, second] = await openTwo();
  first.store.patchState({ a: 1 });
  await channels.quiesce();
  jest.setSystemTime(Date.now() - 3_600_000);
  second.store.patchState({ a: 2 });
  await channels.quiesce();
  expect(first.store.snapshot['a']).toBe(2);
});

it.each([
  ['synchronous', (memory: MemoryStorage) => memory],
  ['asynchronous', slow],
])('saves to %s storage what two tabs wrote before they heard each other', async (_, wrap) => {
  const [first, second] = await openTwo({ storage: wrap(storage) });
  first.store.patchState({ a: 1 });
  second.store.patchState({ b: 2 });
  first.store.destroy();
  second.store.destroy();
  await settle();
  expect([savedIn(storage), channels.open.size]).toEqual([{ a: 1, b: 2 }, 0]);
});

it('brings a new tab up to date even while the storage is full', async () => {
  storage.quota = 0;
  open().store.patchState({ a: 1 });
  await channels.quiesce();
  const late = open();
  await channels.quiesce();
  expect(late.store.snapshot).toEqual({ a: 1, b: 0 });
});

it('catches up after the back/forward cache', async () => {
  const [first, second] = await openTwo();
  first.store.patchState({ a: 1 });
  await settle();
  channels.inFlight.length = 0;
  window.dispatchEvent(new PageTransitionEvent('pageshow', { persisted: true }));
  await channels.quiesce();
  expect(second.store.snapshot['a']).toBe(1);
});

it('spreads deletions, also to a new tab whose defaults fill them in', async () => {
  const defaults = { gone: 1, nested: { x: 1, y: 1 } };
  open({}, defaults).store.setState({ nested: { x: 2 } });
  await channels.quiesce();
  const late = open({}, defaults);
  await channels.quiesce();
  expect(late.store.snapshot).toStrictEqual({ nested: { x: 2 } });
});

it('fills in a nested default that only the receiver has', async () => {
  const [older, newer] = [{ by: 'name' }, { by: 'name', way: 'up' }].map((sort) =>
    open({}, { sort }),
  );
  await channels.quiesce();
  older.store.patchState({ sort: { by: 'price' } });
  await channels.quiesce();
  expect(newer.store.snapshot).toEqual({ sort: { by: 'price', way: 'up' } });
});

it('sends no unpicked key, optimistic edit or time travel', async () => {
  const sender = open({ pick: ['a'] });
  const receiver = open();
  sender.store.patchState({ b: 1 });
  storeHandle(sender.store).write({ a: 'past', b: 1 }, 'jump', 'time-travel');
  sender.store.effect(() => NEVER, { optimistic: (state) => ({ ...state, a: 'pending' }) })();
  await channels.quiesce();
  expect(receiver.store.snapshot).toEqual({ a: 0, b: 0 });
});

it.each([
  ['has not picked the key', { pick: ['b'] }],
  ['has another storage key', { key: 'other' }],
  ['has a newer version', { version: 3 }],
  ['has an older version', { version: 1 }],
  ['does not sync', { sync: false, storage: slow(new MemoryStorage()) }],
])('changes nothing in a tab that %s', async (_, options) => {
  const receiver = open({ version: 2, ...options });
  open({ version: 2 }).store.patchState({ a: 1 });
  await channels.quiesce();
  expect([receiver.store.snapshot, receiver.errors]).toEqual([{ a: 0, b: 0 }, []]);
});

it("ignores other code's messages", async () => {
  const { store, errors } = open();
  const stranger = new BroadcastChannel('ngx-sluice:app');
  [null, 1, 'junk', '{"a":1}', textOf([]), {}].forEach((data) => stranger.postMessage(data));
  await channels.quiesce();
  expect([store.snapshot, errors, storage.writes]).toEqual([{ a: 0, b: 0 }, [], 0]);
});

it('does not let another tab save again what was just cleared', async () => {
  const [first] = await openTwo();
  first.store.patchState({ a: 1 });
  await first.flush();
  await first.clear();
  await channels.quiesce();
  expect(storage.texts.size).toBe(0);
});

it('converges, with the storage, for any order of writes, messages and new tabs', async () => {
  const key = fc.constantFrom('a', 'b', 'c');
  const event = fc.record({
    kind: fc.constantFrom('write', 'write', 'delete', 'deliver', 'deliver', 'wait', 'open', 'hide'),
    n: fc.nat(120),
    key,
  });

  await fc.assert(
    fc.asyncProperty(fc.boolean(), fc.array(event, { size: 'medium' }), async (isSlow, events) => {
      channels = installChannels();
      storage = new MemoryStorage();
      const openOne = () => open({ storage: isSlow ? slow(storage) : storage }, {});
      const tabs = [openOne(), openOne()];
      // For each key, the values written in the latest millisecond: any of them may win.
      const lastWrites = new Map<string, { time: number; values: unknown[] }>();

      for (const [value, { kind, n, key }] of events.entries()) {
        const { store } = tabs[n % tabs.length];
        if (kind === 'deliver') channels.deliver(n);
        else if (kind === 'wait') await jest.advanceTimersByTimeAsync(n);
        else if (kind === 'hide') window.dispatchEvent(new Event('pagehide'));
        else if (kind === 'open' && tabs.length < 4) tabs.push(openOne());
        else if (kind === 'write' || key in store.snapshot) {
          const state = { ...store.snapshot, [key]: value };
          if (kind !== 'write') delete state[key];
          store.setState(state);
          const last = lastWrites.get(key);
          const rivals = last && Date.now() - last.time <= last.values.length ? last.values : [];
          lastWrites.set(key, { time: Date.now(), values: [...rivals, state[key]] });
        }
      }
      await channels.quiesce();

      const agreed = tabs[0].store.snapshot;
      for (const tab of tabs) expect([tab.store.snapshot, tab.errors]).toStrictEqual([agreed, []]);
      for (const [key, { values }] of lastWrites) expect(values).toContain(agreed[key]);
      if (lastWrites.size > 0) expect(savedIn(storage)).toStrictEqual(agreed);
      tabs.forEach((tab) => tab.store.destroy());
    }),
    { numRuns: 150 },
  );
});

describe('a notice', () => {
  const notices = () => channels.posted.map((each) => each!['notice']).filter(Boolean);
  const tell = (message: unknown) => new BroadcastChannel('ngx-sluice:app').postMessage(message);

  it.each([
    [{ notice: 'cleared', at: 1 }, 1],
    [{ notice: 'cleared', at: 'soon' }, 0],
    [{ notice: 'replaced' }, 1],
    [{ notice: 'newer' }, 1],
  ])('%j leaves %d saves of an earlier change', async (notice, writes) => {
    open().store.patchState({ a: 1 });
    jest.advanceTimersByTime(5);
    tell(notice);
    channels.deliver();
    await channels.quiesce();
    expect(storage.writes).toBe(writes);
  });

  it('says that other code has removed the text, so that no tab saves it again', async () => {
    const [first, second] = await openTwo();
    first.store.patchState({ a: 1 });
    await channels.quiesce();
    storage.texts.clear();
    open();
    await channels.quiesce();
    second.store.patchState({ b: 1 });
    await channels.quiesce();
    expect([notices().includes('replaced'), savedIn(storage)]).toEqual([true, { a: 0, b: 1 }]);
  });

  it('is neither sent nor heeded without sync, on synchronous storage', async () => {
    const { store, flush } = open({ sync: false });
    store.patchState({ a: 1 });
    await flush();
    expect([channels.posted, channels.open.size]).toEqual([[], 0]);
  });

  it('from a new tab is not answered without sync, on asynchronous storage', async () => {
    const options = { storage: slow(storage) };
    open({ ...options, sync: false }).store.patchState({ a: 1 });
    await channels.quiesce();
    open(options);
    await channels.quiesce();
    expect(channels.posted.filter((message) => typeof message === 'string')).toEqual([]);
  });

  it('from a new tab is not answered by one that has nothing, or has stopped', async () => {
    const getItem = jest.spyOn(storage, 'getItem');
    const [first] = await openTwo({ storage: slow(storage) });
    expect([getItem.mock.calls.length, notices()]).toEqual([2, ['joined', 'joined']]);
    first.store.patchState({ a: 1 });
    await channels.quiesce();
    channels.posted.length = 0;
    tell({ notice: 'joined' });
    channels.deliver();
    await Promise.all([first.stop(), settle()]);
    expect(channels.posted).toHaveLength(1);
  });
});

it('sends no text for a change that cannot be stored, and closes a channel that it opened to post', async () => {
  const { store, stop, clear, codes } = open();
  store.patchState({ a: Symbol() });
  await stop();
  await clear();
  expect([channels.posted, channels.open.size, codes()]).toMatchObject([
    [{ notice: 'joined' }, { notice: 'cleared' }],
    0,
    ['SLUICE043'],
  ]);
});

it('labels what it takes from another tab, which it need not save again', async () => {
  const [first, second] = await openTwo();
  const labels: unknown[] = [];
  storeHandle(second.store).changes$.subscribe(({ label }) => labels.push(label));
  first.store.patchState({ a: 1 });
  await channels.quiesce();
  first.store.patchState({ b: 1 });
  await first.flush();
  channels.inFlight.length = 0;
  second.store.patchState({ c: 1 });
  await second.flush();
  expect([labels, storage.writes]).toEqual([['sync', undefined, 'sync'], 3]);
});

it('saves where there is no BroadcastChannel', async () => {
  Object.assign(globalThis, { BroadcastChannel: undefined });
  const { store, stop, errors } = open();
  store.patchState({ a: 1 });
  await stop();
  expect([savedIn(storage), errors]).toEqual([{ a: 1, b: 0 }, []]);
});
