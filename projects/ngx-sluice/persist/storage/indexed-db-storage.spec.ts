import * as fake from 'fake-indexeddb';
import { deleteDB, openDB } from 'idb';
import { setImmediate as nextTask } from 'node:timers/promises';
import { indexedDbStorage } from '../index';
import { installChannels } from '../spec-support/channels';
import { Money, types } from '../spec-support/money';
import { openTab, stateIn, textOf } from '../spec-support/tabs';
import { formatText } from '../text/stored-text';

// The order of requests, and their failures. The browser tests use the real IndexedDB.

const { indexedDB, IDBDatabase, IDBObjectStore, IDBTransaction } = fake;
const globals = Object.entries(fake).filter(([name]) => /^(IDB|indexedDB)/.test(name));
const storage = indexedDbStorage();
let channels: ReturnType<typeof installChannels>;
let tabs: ReturnType<typeof openTab>[];

beforeEach(() => {
  jest.useFakeTimers({ doNotFake: ['queueMicrotask', 'nextTick', 'setImmediate'] });
  Object.assign(globalThis, Object.fromEntries(globals), { structuredClone: (text) => text });
  [channels, tabs] = [installChannels(), []];
});

afterEach(async () => {
  jest.restoreAllMocks();
  await Promise.all(tabs.map((tab) => tab.stop()));
  await deleteDB('ngx-sluice');
  for (const [name] of globals) delete globalThis[name];
  jest.useRealTimers();
});

async function open(options = {}) {
  const tab = openTab<Record<string, unknown>>({ a: 0, b: 0 }, { storage, ...options });
  tabs.push(tab as never);
  await tab.ready;
  return tab;
}

async function idle() {
  for (let task = 0; task < 30; task++) await nextTask();
}

async function withRecords<T>(work: (db) => Promise<T>) {
  const db = await openDB('ngx-sluice');
  return work(db).finally(() => db.close());
}

const keys = () => withRecords<unknown[]>((db) => db.getAllKeys('state'));
const saved = async () => stateIn((await storage.getItem('app'))!);
const closePage = () => window.dispatchEvent(new Event('pagehide'));
const leaveNote = (id: string, text: string) =>
  withRecords((db) => db.put('state', text, ['app', id, 0]));
const stamped = (state: object, time: number, rest = {}) =>
  formatText({
    version: 1,
    state,
    stamps: new Map(Object.keys(state).map((key) => [key, [time, 'tab']])),
    ...rest,
  });

/** Has `act` run in the task after the next transaction of this mode has begun. */
function duringNext(mode: IDBTransactionMode, act: () => void) {
  const { transaction } = IDBDatabase.prototype;
  const spy = jest.spyOn(IDBDatabase.prototype, 'transaction');
  spy.mockImplementation(function (this: IDBDatabase, ...args) {
    if (args[1] === mode) {
      spy.mockRestore();
      void nextTask().then(act);
    }
    return transaction.apply(this, args);
  });
}

it('gets, sets and removes texts, in the documented place', async () => {
  expect(await storage.getItem('one')).toBeUndefined();
  await Promise.all([storage.setItem('one', '1'), storage.setItem('two', '2')]);
  expect(await withRecords((db) => db.get('state', 'one'))).toBe('1');
  await storage.removeItem('one');
  expect([await storage.getItem('two'), await keys()]).toEqual(['2', ['two']]);
});

it('keeps the keys of two tabs that save at the same moment', async () => {
  const both = [await open(), await open()];
  both[0].store.patchState({ a: 1 });
  both[1].store.patchState({ b: 2 });
  await Promise.all(both.map((tab) => tab.flush()));
  expect([await saved(), both[0].errors, both[1].errors]).toEqual([{ a: 1, b: 2 }, [], []]);

  await both[0].clear();
  expect(await keys()).toEqual([]);
});

it('tells the other tabs of the first save of a version, and of no later one', async () => {
  const tab = await open();
  for (const a of [1, 2]) {
    tab.store.patchState({ a });
    await tab.flush();
  }
  expect([channels.posted, channels.open.size]).toEqual([[{ notice: 'upgraded' }], 0]);
});

describe('a closing page', () => {
  it('leaves its changes in small pieces beside the text, and the next tab folds them in', async () => {
    const [closing, other] = [await open(), await open()];
    other.store.patchState({ b: 2 });
    await other.flush();
    const a = 'x'.repeat(70_000);
    closing.store.patchState({ a });
    closePage();
    closePage();
    await idle();
    const pieces = [0, 1, 2].map((piece) => ['app', expect.any(String), piece]);
    expect([await keys(), await saved()]).toEqual([['app', ...pieces], { a, b: 2 }]);

    const next = await open();
    await next.flush();
    expect([next.store.snapshot, await keys(), await saved()]).toEqual([
      { a, b: 2 },
      ['app'],
      { a, b: 2 },
    ]);
  });

  it('leaves a whole state where there is no text', async () => {
    (await open()).store.patchState({ a: 1 });
    closePage();
    await idle();
    expect(await saved()).toEqual({ a: 1, b: 0 });
  });

  it('leaves nothing if it has no changes', async () => {
    await open();
    closePage();
    await idle();
    expect(await keys()).toEqual([]);
  });

  it.each([
    ['closes', closePage],
    ['is about to', () => window.dispatchEvent(new Event('beforeunload'))],
  ])('aborts the save that would lock other tabs out, when it %s', async (_, leave) => {
    const tab = await open();
    const abort = jest.spyOn(IDBTransaction.prototype, 'abort');
    tab.store.patchState({ a: 1 });
    duringNext('readwrite', leave);
    await tab.flush();
    await idle();
    expect([abort.mock.calls.length, await saved(), await keys(), tab.errors]).toEqual([
      1,
      { a: 1, b: 0 },
      ['app'],
      [],
    ]);
  });

  it('is not overwritten by a save that read before its note came', async () => {
    const tab = await open();
    await leaveNote('first', stamped({ c: 3 }, 1));
    const db = await openDB('ngx-sluice');
    tab.store.patchState({ a: 1 });
    duringNext('readonly', () => void db.put('state', stamped({ b: 2 }, 1), ['app', 'late', 0]));
    await tab.flush();
    db.close();
    expect([await saved(), await keys()]).toEqual([{ a: 1, b: 2, c: 3 }, ['app']]);
  });
});

describe('notes', () => {
  const migrations = { 2: (older) => ({ ...older, a: `${older.a}!` }) };

  it.each([
    ['a later write', stamped({ a: 1 }, 5), [stamped({ a: 2 }, 6)], 2],
    ['an earlier write', stamped({ a: 1 }, 5), [stamped({ a: 2 }, 4)], 1],
    ['no text', null, [stamped({ a: 3 }, 7), stamped({ a: 2 }, 6)], 3],
    [
      'an unstamped text that it had not read',
      textOf({ a: 1 }),
      [stamped({ a: 2 }, 6, { over: '0' })],
      1,
    ],
    [
      'an unstamped text, from a page that had read none',
      textOf({ a: 1 }),
      [stamped({ a: 2 }, 6)],
      2,
    ],
    [
      'a stamped text that it had not read',
      stamped({ a: 1 }, 5),
      [stamped({ a: 2 }, 6, { over: '0' })],
      2,
    ],
  ])('are read alike by persist and getItem: %s', async (_, text, notes, a) => {
    await (text === null ? storage.removeItem('app') : storage.setItem('app', text));
    for (const [id, note] of notes.entries()) await leaveNote(`${id}`, note);
    expect([await saved(), (await open()).store.snapshot]).toEqual([{ a }, { a, b: 0 }]);
  });

  it('count over the unstamped text that their page had read', async () => {
    await storage.setItem('app', '{"b":2}');
    (await open()).store.patchState({ a: 1 });
    closePage();
    await idle();
    expect((await open()).store.snapshot).toEqual({ a: 1, b: 2 });
  });

  it('do not count over an unstamped text that came after their page had read', async () => {
    await storage.setItem('app', '{"a":2}');
    (await open()).store.patchState({ a: 1 });
    await withRecords((db) => db.put('state', '{"a":3}', 'app'));
    closePage();
    await idle();
    expect((await open()).store.snapshot).toEqual({ a: 3, b: 0 });
  });

  it('are read again when one has taken the place of another', async () => {
    await storage.setItem('app', stamped({ a: 1 }, 5));
    await leaveNote('first', stamped({ b: 1 }, 6));
    const tab = await open();
    await withRecords((db) => db.delete('state', ['app', 'first', 0]));
    await leaveNote('second', stamped({ b: 2 }, 7));
    await tab.flush();
    expect([await saved(), await keys()]).toEqual([{ a: 1, b: 2 }, ['app']]);
  });

  it('let no value reach a store that lacks its type', async () => {
    const knowing = await open({ types });
    knowing.store.patchState({ a: new Money(1) });
    await knowing.stop();
    await leaveNote('0', stamped({ c: 2 }, 6));
    const lacking = await open();
    expect([lacking.store.snapshot, lacking.codes()]).toEqual([
      { a: 0, b: 0, c: 2 },
      ['SLUICE040'],
    ]);
  });

  it('are laid on version by version, and those older than the text are dropped', async () => {
    const text = stamped({ a: 'text', b: 'text' }, 5);
    await storage.setItem('app', text);
    await leaveNote('0', stamped({ b: 'two' }, 6, { version: 2 }));
    expect(await storage.getItem('app')).toBe(text);
    await leaveNote('1', stamped({ a: 'one' }, 6));
    expect(await saved()).toEqual({ a: 'one', b: 'text' });

    const tab = await open({ version: 2, migrations });
    await tab.flush();
    await leaveNote('2', stamped({ a: 'stale' }, 9));
    expect([tab.store.snapshot, (await open({ version: 2 })).store.snapshot]).toEqual(
      Array(2).fill({ a: 'one!', b: 'two' }),
    );
  });

  it.each([
    ['the text', 'junk', stamped({ a: 2 }, 6)],
    ['a note', stamped({ a: 2 }, 6), 'junk'],
  ])('lose nothing if %s is unreadable', async (_, text, note) => {
    await storage.setItem('app', text);
    await leaveNote('0', note);
    expect(await storage.getItem('app')).toBe(text);
    const tab = await open();
    await tab.flush();
    expect([tab.store.snapshot.a, tab.codes(), await storage.getItem('app.unreadable')]).toEqual([
      2,
      ['SLUICE040'],
      'junk',
    ]);
    expect(await keys()).toEqual(['app', 'app.unreadable']);
  });

  it('keep an older release from saving, if one is newer', async () => {
    await storage.setItem('app', stamped({ a: 1 }, 5));
    await leaveNote('0', stamped({ a: 2 }, 6, { version: 2 }));
    const tab = await open();
    tab.store.patchState({ b: 1 });
    closePage();
    await tab.flush();
    expect([tab.codes(), (await keys()).length]).toEqual([['SLUICE041'], 2]);
  });
});

describe('a failure', () => {
  it.each([
    ['InvalidStateError', []],
    ['UnknownError', []],
    ['SecurityError', ['SLUICE042']],
  ])('with %s is tried again on a new connection, or reported', async (name, codes) => {
    const tab = await open();
    const opened = jest.spyOn(indexedDB, 'open');
    jest.spyOn(IDBDatabase.prototype, 'transaction').mockImplementationOnce(() => {
      throw new DOMException('Lost.', name);
    });
    tab.store.patchState({ a: 1 });
    await tab.flush();
    expect([tab.codes(), opened.mock.calls.length]).toEqual([codes, codes.length ? 0 : 1]);
    await tab.flush();
    expect(await saved()).toEqual({ a: 1, b: 0 });
  });

  it('of the write itself is reported with its cause', async () => {
    const tab = await open();
    jest.spyOn(IDBObjectStore.prototype, 'put').mockImplementationOnce(function (this: never) {
      return this['transaction']['_abort']('QuotaExceededError');
    });
    tab.store.patchState({ a: 1 });
    await tab.flush();
    expect(tab.errors).toMatchObject([
      { code: 'SLUICE042', cause: { name: 'QuotaExceededError' } },
    ]);
  });
});

it.each(['setItem', 'removeItem'])(
  'does not bypass a %s that the application wraps',
  async (name) => {
    const wrapped = jest.fn(storage[name]);
    const tab = await open({ storage: { ...storage, [name]: wrapped } });
    tab.store.patchState({ a: 1 });
    await tab.flush();
    await tab.clear();
    expect(wrapped).toHaveBeenCalledTimes(1);
  },
);
