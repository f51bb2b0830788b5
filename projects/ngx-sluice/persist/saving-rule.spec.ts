import { storeHandle } from 'ngx-sluice';
import { installChannels } from './spec-support/channels';
import { MemoryStorage, slow } from './spec-support/storages';
import { openTab, savedIn, settle, textOf } from './spec-support/tabs';

let channels: ReturnType<typeof installChannels>;
let memory: MemoryStorage;

beforeEach(() => {
  jest.useFakeTimers({ doNotFake: ['queueMicrotask'] });
  channels = installChannels();
  memory = new MemoryStorage();
});

const transition = (type: string) =>
  window.dispatchEvent(new PageTransitionEvent(type, { persisted: true }));

describe.each([
  ['synchronous', false],
  ['synchronous', true],
  ['asynchronous', false],
  ['asynchronous', true],
])('on %s storage, with sync %s', (kind, sync) => {
  const defaults = { token: 'none', theme: 'light', todos: [] };
  let storage;
  beforeEach(() => (storage = kind === 'synchronous' ? memory : slow(memory)));

  async function open(options = {}, initial: Record<string, unknown> = defaults) {
    const tab = openTab(initial, { storage, sync, ...options });
    await channels.quiesce();
    const write = (part) => (tab.store.patchState(part), channels.quiesce());
    return { ...tab, write };
  }

  it("does not bring back another tab's old value", async () => {
    await (await open()).write({ token: 'secret' });
    const [first, second] = [await open(), await open()];
    await first.write({ token: null });
    await second.write({ theme: 'dark' });
    expect(savedIn(memory)).toEqual({ token: null, theme: 'dark', todos: [] });
  });

  it('keeps the later of two writes to a key, whichever is saved last', async () => {
    const [first, second] = [await open(), await open()];
    first.store.patchState({ theme: 'early' });
    jest.advanceTimersByTime(5);
    second.store.patchState({ theme: 'late' });
    void second.flush();
    await channels.quiesce();
    expect(savedIn(memory)).toMatchObject({ theme: 'late' });
  });

  it('saves a change over one that the clock has since been set back from', async () => {
    const [first, second] = [await open(), await open()];
    first.store.patchState({ theme: 'early' });
    await settle();
    channels.inFlight.length = 0;
    jest.setSystemTime(Date.now() - 3_600_000);
    await second.write({ theme: 'late' });
    expect(savedIn(memory)).toMatchObject({ theme: 'late' });
    if (sync) expect(first.store.snapshot['theme']).toBe('late');
  });

  it.each([
    ['plain JSON', JSON.stringify({ token: 'theirs' })],
    ['a text without stamps', textOf({ token: 'theirs' })],
  ])('writes over %s that other code has put there since', async (_, text) => {
    const [first, second] = [await open(), await open()];
    await first.write({ token: 'ours' });
    memory.texts.set('app', text);
    await first.write({ theme: 'dark' });
    await second.write({ todos: [1] });
    expect(savedIn(memory)).toEqual({ token: 'theirs', theme: 'dark', todos: [1] });
  });

  it("migrates and keeps an older version's save", async () => {
    const migrations = { 2: ({ todos, ...rest }) => ({ ...rest, tasks: todos }) };
    const upgraded = () => open({ version: 2, migrations }, { theme: 'light', tasks: [] });
    const [older, newer, bystander] = [await open(), await upgraded(), await upgraded()];
    await older.write({ todos: ['milk'] });
    await newer.write({ theme: 'dark' });

    expect(savedIn(memory)).toEqual({ token: 'none', theme: 'dark', tasks: ['milk'] });
    for (const { store } of [newer, bystander]) {
      expect(store.snapshot['tasks']).toEqual(sync ? ['milk'] : []);
    }
  });

  it.each([
    ['clear()', (tab) => void tab.clear()],
    ['other code', () => memory.texts.clear()],
  ])('leaves gone what %s removed, through a reload and later saves', async (_, remove) => {
    const [first, second] = [await open(), await open()];
    await first.write({ token: 'secret' });
    await second.write({ todos: ['private'] });
    remove(first);
    first.store.destroy();
    await settle();

    const reloaded = await open();
    expect([reloaded.store.snapshot, memory.texts.size]).toEqual([defaults, 0]);
    await second.write({ theme: 'dark' });
    expect(savedIn(memory)).toEqual({ ...defaults, theme: 'dark' });
  });

  it('saves a change that another tab makes right after a clear', async () => {
    const [first, second] = [await open(), await open()];
    await first.write({ token: 'secret' });
    void first.clear();
    second.store.patchState({ theme: 'dark' });
    while (channels.inFlight.length > 0) channels.deliver();
    await channels.quiesce();
    expect(savedIn(memory)).toEqual({ ...defaults, theme: 'dark' });
  });

  it('gives a schema a whole state, though one key changed', async () => {
    const validate = (value) => ('todos' in value ? { value } : { issues: [{ message: 'no' }] });
    const schema = { '~standard': { version: 1, vendor: 'test', validate } };
    await (await open({ schema })).write({ theme: 'dark' });
    const { store, errors } = await open({ schema });
    expect([store.snapshot, errors]).toEqual([{ ...defaults, theme: 'dark' }, []]);
  });

  it('does not save over a stored key what the server handed to the store', async () => {
    const [first, second] = [await open({}, { a: 0 }), await open({}, { a: 0, b: 0, c: 0 })];
    await first.write({ a: 1 });
    storeHandle(second.store).write({ a: 'server', b: 'server', c: 0 }, 'hydrate', 'restore');
    await second.write({ c: 1 });
    expect(savedIn(memory)).toEqual({ a: 1, b: 'server', c: 1 });
  });

  describe('back from the back/forward cache', () => {
    async function away(visit: (other) => unknown) {
      const page = await open();
      await page.write({ token: 'secret', theme: ['kept'] });
      transition('pagehide');
      expect(channels.open.size).toBe(0);
      const other = await open();
      await visit(other);
      other.store.destroy();
      await settle();
      const before = page.store.snapshot;
      transition('pageshow');
      await channels.quiesce();
      return { ...page, before };
    }

    it('shows and keeps what another page saved', async () => {
      const { store, before, write } = await away((other) => other.write({ todos: ['milk'] }));
      expect(store.snapshot['todos']).toEqual(['milk']);
      expect(store.snapshot['theme']).toBe(before['theme']);
      await write({ theme: 'dark' });
      expect(savedIn(memory)).toEqual({ token: 'secret', theme: 'dark', todos: ['milk'] });
    });

    it('shows nothing that another page cleared', async () => {
      const { store } = await away((other) => void other.clear());
      expect([store.snapshot, memory.texts.size]).toEqual([defaults, 0]);
    });

    it('changes nothing if nothing was saved', async () => {
      const { store, before } = await away(() => undefined);
      expect(store.snapshot).toBe(before);
    });

    it('keeps a change that it could not save', async () => {
      const { store, write, flush } = await open();
      memory.quota = 0;
      await write({ token: 'unsaved' });
      transition('pagehide');
      await settle();
      memory.quota = Infinity;
      memory.texts.set('app', textOf({ token: 'old', theme: 'dark' }));
      transition('pageshow');
      await Promise.all([flush(), channels.quiesce()]);
      expect(store.snapshot).toEqual({ token: 'unsaved', theme: 'dark', todos: [] });
    });
  });

  it('saves a write made in a freeze listener, with no timer', async () => {
    const { store } = await open();
    const setItem = jest.spyOn(storage, 'setItem');
    document.addEventListener('freeze', () => store.patchState({ theme: 'ice' }), { once: true });
    document.dispatchEvent(new Event('freeze'));
    await Promise.resolve();
    expect(setItem).toHaveBeenCalledWith('app', expect.stringContaining('ice'));
  });
});

it('tells an open tab what a closing save on asynchronous storage would replace', async () => {
  const storage = slow(memory);
  const [first, second] = [{}, {}].map(() => openTab({ a: 0, b: 0 }, { storage }));
  first.store.patchState({ a: 1 });
  await channels.quiesce();
  const setItem = jest.spyOn(storage, 'setItem');
  second.store.patchState({ b: 2 });
  window.dispatchEvent(new Event('pagehide'));
  await jest.advanceTimersByTimeAsync(10);
  expect([setItem.mock.calls.length, savedIn(memory)]).toEqual([1, { a: 1, b: 2 }]);
});

it('keeps a save that lands while a migration is under way', async () => {
  const migrations = { 2: (older) => new Promise((resolve) => setTimeout(resolve, 50, older)) };
  const newer = openTab({ a: 0, b: 0 }, { storage: memory, version: 2, migrations });
  memory.texts.set('app', textOf({ a: 1 }));
  newer.store.patchState({ b: 1 });
  void newer.flush();
  await jest.advanceTimersByTimeAsync(10);
  memory.texts.set('app', textOf({ a: 2 }));
  await settle();
  expect(savedIn(memory)).toEqual({ a: 2, b: 1 });
});

it('syncs tabs that each have a storage of their own, as sessionStorage is', async () => {
  const own = new MemoryStorage();
  openTab({ a: 0 }, { storage: memory, sync: true }).store.patchState({ a: 1 });
  await channels.quiesce();
  const { store } = openTab({ a: 0 }, { storage: own, sync: true });
  await channels.quiesce();
  expect([store.snapshot, savedIn(own)]).toEqual([{ a: 1 }, { a: 1 }]);
});
