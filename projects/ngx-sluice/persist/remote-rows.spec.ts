import { resetStore, Store } from 'ngx-sluice';
import { entities } from 'ngx-sluice/entities';
import { remoteCollection } from 'ngx-sluice/remote';
import { persist } from './index';
import { installChannels } from './spec-support/channels';
import { openRows, rowsIn, storedRows, storing } from './spec-support/rows';
import { atomic, MemoryStorage, slow } from './spec-support/storages';
import { openTab, savedIn, settle, stateIn, textOf } from './spec-support/tabs';

type Tab = ReturnType<typeof openRows>;

const pass = (ms: number) => jest.advanceTimersByTimeAsync(ms);
const transition = (type: string, persisted = false) =>
  window.dispatchEvent(new PageTransitionEvent(type, { persisted }));
const schemaOf = (validate) => ({ '~standard': { version: 1 as const, vendor: 'test', validate } });

let channels: ReturnType<typeof installChannels>;

beforeEach(() => {
  jest.useFakeTimers();
  channels = installChannels();
});
afterEach(() => jest.useRealTimers());

/** Lets time pass and delivers the messages, at first every 5 ms. */
async function talk(ms: number) {
  for (let passed = 0, step = 5; passed < ms; passed += step) {
    if (passed >= 100) step = 100;
    while (channels.inFlight.length > 0) channels.deliver();
    await pass(step);
  }
}

/** What the server says, and the rows that `a b c` then become. */
const news: [string, (tab: Tab) => unknown, string][] = [
  ['a push', (tab) => tab.receive(rowsIn('b:1 d')), 'a b:1 c d'],
  ['a pushed removal', (tab) => tab.receiveRemoval('b'), 'a c'],
  ['a page of an unfinished load', (tab) => tab.loadPage('d b:1'), 'a b:1 c d'],
  ['loadMore', (tab) => tab.loadMore(rowsIn('d')), 'a b c d'],
  ['a confirmed create', (tab) => tab.create({ id: 'new-d', n: 1 }), 'a b c d:1'],
  ['a confirmed update', (tab) => tab.update('b', { n: 1 }), 'a b:1 c'],
  ['a confirmed removal', (tab) => tab.remove('b'), 'a c'],
  ['a load', (tab) => tab.load(rowsIn('d b:1')), 'd b:1'],
  ['a load of nothing', (tab) => tab.load([]), ''],
  ['a failed load', (tab) => tab.failLoad(), 'a b c'],
  ["the application's own write", (tab) => tab.write('d'), 'd'],
];

describe.each([
  ['persist first', true],
  ['remoteCollection first', false],
])('with %s', (_, isPersistFirst) => {
  describe.each([
    ['a synchronous storage', (memory) => ({ storage: memory })],
    ['an asynchronous storage', (memory) => ({ storage: slow(memory) })],
    ['a storage with transactions', (memory) => ({ storage: atomic(memory) })],
    ['sync', (memory) => ({ storage: slow(memory), sync: true })],
    [
      'an asynchronous schema',
      (memory) => ({ storage: memory, schema: schemaOf(async (value) => ({ value })) }),
    ],
  ])('and %s', (_, optionsOn) => {
    it.each(news)('the stored rows go under %s', async (_, tell, expected) => {
      const memory = storing('a b c');
      const tab = openRows(optionsOn(memory), { isPersistFirst });
      tell(tab);
      await settle();
      expect([tab.shown(), storedRows(memory)]).toEqual([expected, expected]);
    });
  });

  it.each(news)('a storage that opens late goes under %s', async (_, tell, expected) => {
    const memory = storing('a b c');
    memory.blocked = true;
    const tab = openRows({ storage: memory }, { isPersistFirst });
    tell(tab);
    await pass(10_000);
    memory.blocked = false;
    tab.store.patchState({ note: 'opened' });
    await settle();
    expect([tab.shown(), storedRows(memory)]).toEqual([expected, expected]);
  });
});

describe('a restore of rows', () => {
  it('saves nothing if it has learnt nothing new, and leaves no timer', async () => {
    const memory = storing('a b:1');
    const tab = openRows({ storage: slow(memory) });
    tab.receive(rowsIn('b:1'));
    await pass(5000);
    expect([tab.shown(), memory.writes, jest.getTimerCount()]).toEqual(['a b:1', 0, 0]);
  });

  it('saves an early row where nothing is stored', async () => {
    const memory = new MemoryStorage();
    openRows({ storage: slow(memory) }).receive(rowsIn('a'));
    await settle();
    expect(storedRows(memory)).toBe('a');
  });

  it('saves an early row in place of an unusable text, once that is copied', async () => {
    const memory = new MemoryStorage({ app: '{broken' });
    openRows({ storage: slow(memory) }).receive(rowsIn('a'));
    await settle();
    expect([storedRows(memory), memory.texts.get('app.unreadable')]).toEqual(['a', '{broken']);
  });

  it('keeps an early row in place of a stored value that is no collection', async () => {
    const memory = new MemoryStorage({ app: textOf({ rows: ['a'] }) });
    const tab = openRows({ storage: slow(memory) });
    tab.receive(rowsIn('b'));
    await settle();
    expect([tab.shown(), storedRows(memory)]).toEqual(['b', 'b']);
  });

  it('shows a pending change over the stored rows, and does not save it', async () => {
    const memory = storing('a b');
    const tab = openRows({ storage: slow(memory) }, { isOffline: true });
    tab.update('a', { n: 1 });
    tab.receive(rowsIn('c'));
    await settle();
    expect([tab.shown(), storedRows(memory)]).toEqual(['a:1 b c', 'a b c']);
  });

  it('keeps the higher version, whichever side has it', async () => {
    const memory = storing('a:5 b:5 c:5 d:5');
    const tab = openRows({ storage: slow(memory) }, { versionOf: (row) => row.n });
    tab.receive(rowsIn('a:4 b:6'));
    tab.update('c', { n: 4 });
    tab.update('d', { n: 6 });
    await settle();
    expect([tab.shown(), storedRows(memory)]).toEqual(['a:5 b:6 c:5 d:6', 'a:5 b:6 c:5 d:6']);
  });

  it('is outranked by a load that completes after it', async () => {
    const memory = storing('a b');
    const tab = openRows({ storage: slow(memory) });
    const pages = tab.loadPage('c');
    await settle();
    expect(tab.shown()).toBe('a b c');
    pages.complete();
    await settle();
    expect([tab.shown(), storedRows(memory)]).toEqual(['c', 'c']);
  });

  it('loses nothing of a long wait for a blocked storage, which flush() ends', async () => {
    const memory = storing('a b c');
    memory.blocked = true;
    const tab = openRows({ storage: memory });
    tab.remove('a');
    tab.update('b', { n: 1 });
    for (let n = 1; n <= 500; n++) tab.receive({ id: 'd', n });
    await settle();
    memory.blocked = false;
    await tab.flush();
    expect([storedRows(memory), tab.codes()]).toEqual(['b:1 c d:500', ['SLUICE042']]);
  });

  it('takes in what two collections on one key have learnt', async () => {
    const memory = storing('a');
    const tab = openRows({ storage: slow(memory) });
    tab.receive(rowsIn('b'));
    remoteCollection(tab.store, 'rows', {}).receive(rowsIn('c'));
    await settle();
    expect(storedRows(memory)).toBe('a b c');
  });

  it('leaves the other keys to the usual rule', async () => {
    const memory = new MemoryStorage({
      app: textOf({ rows: entities(rowsIn('a')), note: 'stored' }),
    });
    const tab = openRows({ storage: slow(memory) });
    tab.store.patchState({ note: 'early' });
    tab.receive(rowsIn('b'));
    await settle();
    expect([storedRows(memory), savedIn(memory)]).toMatchObject(['a b', { note: 'early' }]);
  });

  it('does not happen for a key outside pick', async () => {
    const memory = storing('a');
    const tab = openRows({ storage: memory, pick: ['note'] });
    expect([tab.shown(), channels.open.size, jest.getTimerCount()]).toEqual(['', 0, 0]);
  });
});

describe('before the stored rows are merged', () => {
  it('a closing page notes its other keys, and not an early row', async () => {
    const storage = atomic(storing('a b'));
    const tab = openRows({ storage });
    tab.receive(rowsIn('c'));
    tab.store.patchState({ note: 'early' });
    transition('pagehide');
    tab.store.destroy();
    await settle();
    const next = openRows({ storage });
    await settle();
    expect([next.shown(), next.store.snapshot.note]).toEqual(['a b', 'early']);
  });

  it('a closing page notes a completed load, even of nothing', async () => {
    const storage = atomic(storing('a b'));
    openRows({ storage }).load([]);
    transition('pagehide');
    await pass(10);
    expect([...storage.notes.values()].map((note) => note.includes('"stamps":{"rows"'))).toEqual([
      true,
    ]);
  });

  it('a tab in sync sends no early row', async () => {
    const tab = openRows({ storage: slow(storing('a b'), 500), sync: true });
    tab.receive(rowsIn('c'));
    await pass(2000);
    const sent = channels.posted.filter((message) => typeof message === 'string');
    expect(sent.map((text) => (stateIn(text) as typeof tab.store.snapshot).rows.ids)).toEqual([
      ['a', 'b', 'c'],
    ]);
  });

  it('stop() leaves the stored rows, and the store, as they are', async () => {
    const memory = storing('a b');
    const tab = openRows({ storage: slow(memory) });
    tab.receive(rowsIn('c'));
    void tab.stop();
    await settle();
    expect([tab.shown(), storedRows(memory), jest.getTimerCount()]).toEqual(['c', 'a b', 0]);
  });

  it('stop() saves a completed load', async () => {
    const memory = storing('a b');
    const tab = openRows({ storage: slow(memory) });
    tab.load([]);
    void tab.stop();
    await settle();
    expect(storedRows(memory)).toBe('');
  });

  it('a reset abandons them', async () => {
    const memory = storing('a b');
    const tab = openRows({ storage: slow(memory) });
    tab.receive(rowsIn('c'));
    resetStore(tab.store);
    tab.receive(rowsIn('d'));
    await settle();
    expect([tab.shown(), storedRows(memory)]).toEqual(['d', 'd']);
  });

  it('clear() removes them for good', async () => {
    const memory = storing('a b');
    const tab = openRows({ storage: slow(memory) });
    tab.receive(rowsIn('c'));
    void tab.clear();
    await pass(5000);
    expect([tab.shown(), memory.texts.size]).toEqual(['a b c', 0]);
  });

  it("a key for each user keeps each user's rows apart", async () => {
    const textFor = (rows: string) => textOf({ rows: entities(rowsIn(rows)) });
    const memory = new MemoryStorage({ ann: textFor('a1 a2'), bob: textFor('b1 b2') });
    const storage = slow(memory);
    const store = new Store({ rows: entities(rowsIn('')) });
    const remote = remoteCollection(store, 'rows', {});
    let saved: ReturnType<typeof persist> | undefined;
    const openFor = (key: string) => {
      void saved?.stop();
      resetStore(store);
      saved = persist(store, { key, storage });
    };

    openFor('ann');
    remote.receive(rowsIn('a3'));
    await settle();
    openFor('bob');
    remote.receive(rowsIn('b3'));
    openFor('ann');
    remote.receiveRemoval('a1');
    await settle();
    expect(store.snapshot.rows.ids).toEqual(['a2', 'a3']);
    expect([storedRows(memory, 'ann'), storedRows(memory, 'bob')]).toEqual(['a2 a3', 'b1 b2']);
    store.destroy();
  });
});

describe('the back/forward cache', () => {
  it('holds a page with no open channel, which then merges what was saved meanwhile', async () => {
    const memory = storing('a');
    const tab = openRows({ storage: slow(memory) });
    tab.load(rowsIn('a b'));
    await pass(5000);
    transition('pagehide', true);
    expect(channels.open.size).toBe(0);

    await pass(10);
    const other = openRows({ storage: memory });
    other.receive(rowsIn('c'));
    await other.stop();
    transition('pageshow', true);
    tab.receive(rowsIn('d'));
    tab.remove('a');
    await settle();
    expect([tab.shown(), storedRows(memory), channels.open.size]).toEqual(['b c d', 'b c d', 1]);
  });

  it('keeps the rows that could not be saved before it', async () => {
    const memory = storing('a');
    const tab = openRows({ storage: slow(memory) });
    await pass(5000);
    memory.quota = 0;
    tab.receive(rowsIn('b'));
    transition('pagehide', true);
    await settle();
    memory.quota = Infinity;
    transition('pageshow', true);
    tab.receive(rowsIn('c'));
    await settle();
    expect([tab.shown(), storedRows(memory)]).toEqual(['a b c', 'a b c']);
  });
});

describe.each([
  ['a synchronous storage', (memory) => ({ storage: memory })],
  ['an asynchronous storage', (memory) => ({ storage: slow(memory) })],
  ['a storage with transactions', (memory) => ({ storage: atomic(memory) })],
  ['sync', (memory) => ({ storage: atomic(memory), sync: true })],
])('a tab that opens beside unsaved rows, on %s,', (_, optionsOn) => {
  async function openSecond() {
    const memory = storing('a b');
    const options = optionsOn(memory);
    const first = openRows(options);
    await talk(4000);
    first.receive(rowsIn('c'));
    first.remove('a');
    await pass(2);
    return { memory, first, second: openRows(options) };
  }

  it('gets them before they were due to be saved', async () => {
    const { second } = await openSecond();
    await talk(90);
    expect(second.shown()).toBe('b c');
  });

  it('keeps them, and what it has learnt itself', async () => {
    const { memory, second } = await openSecond();
    second.receive(rowsIn('d'));
    await talk(4000);
    expect([second.shown(), storedRows(memory)]).toEqual(['b c d', 'b c d']);
  });

  it('gets them even if it has saved over them', async () => {
    const { memory, second } = await openSecond();
    second.receive(rowsIn('d'));
    void second.flush();
    await pass(200);
    await talk(4000);
    expect([second.shown(), storedRows(memory)]).toEqual(['b c d', 'b c d']);
  });

  it('gets them from a tab that does not answer', async () => {
    const { second } = await openSecond();
    await pass(4000);
    expect(second.shown()).toBe('b c');
  });

  it('does without them once a load has completed', async () => {
    const { memory, second } = await openSecond();
    second.load(rowsIn('z'));
    await talk(4000);
    expect([second.shown(), storedRows(memory)]).toEqual(['z', 'z']);
  });
});

describe('catching up', () => {
  it('ends after three seconds', async () => {
    const storage = storing('a');
    const [first, second] = [openRows({ storage }), openRows({ storage })];
    await talk(3100);
    first.receive(rowsIn('b'));
    await talk(200);
    second.store.patchState({ note: 'read again' });
    await talk(200);
    expect([second.shown(), storedRows(storage)]).toEqual(['a', 'a b']);
  });

  it('takes nothing from a tab with a storage of its own', async () => {
    openRows({ storage: storing('a') }).receive(rowsIn('b'));
    const second = openRows({ storage: storing('z') });
    await talk(4000);
    expect(second.shown()).toBe('z');
  });

  it('takes nothing that the schema refuses', async () => {
    const storage = storing('a');
    const schema = schemaOf((value) => (value.rows.has('bad') ? { issues: [] } : { value }));
    openRows({ storage }).receive(rowsIn('bad'));
    const second = openRows({ storage, schema });
    await talk(4000);
    expect([second.shown(), storedRows(storage)]).toEqual(['a', 'a bad']);
  });

  it('takes nothing after a reset', async () => {
    const storage = storing('a');
    const [first, second] = [openRows({ storage }), openRows({ storage })];
    resetStore(second.store);
    await talk(200);
    first.receive(rowsIn('b'));
    await talk(4000);
    expect(second.shown()).toBe('');
  });

  it('brings back no rows that were cleared', async () => {
    const storage = new MemoryStorage();
    const first = openRows({ storage });
    first.receive(rowsIn('a'));
    await talk(4000);
    await openTab({}, { storage }).clear();
    const second = openRows({ storage });
    second.receive(rowsIn('b'));
    await second.flush();
    await talk(4000);
    expect([second.shown(), storedRows(storage)]).toEqual(['b', 'b']);
  });

  it('has a tab that hears the request too late leave the later rows alone', async () => {
    const storage = storing('a');
    const first = openRows({ storage });
    await talk(4000);
    first.receive(rowsIn('b'));
    await pass(2);
    const second = openRows({ storage });
    second.load(rowsIn('z'));
    await second.flush();
    await pass(10_000);
    await talk(1000);
    expect(storedRows(storage)).toBe('z');
  });

  it('undoes no later write of a tab in sync', async () => {
    const options = { storage: storing('a'), sync: true };
    const [first, second] = [openRows(options), openRows(options)];
    second.receive(rowsIn('b'));
    await talk(200);
    first.remove('b');
    await talk(4000);
    expect([first.shown(), second.shown(), storedRows(options.storage)]).toEqual(['a', 'a', 'a']);
  });
});
