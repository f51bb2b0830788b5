import { entities } from 'ngx-sluice/entities';
import { installChannels } from '../spec-support/channels';
import { MemoryStorage, slow } from '../spec-support/storages';
import { openTab, savedIn, settle, textOf } from '../spec-support/tabs';

beforeEach(() => jest.useFakeTimers({ doNotFake: ['queueMicrotask'] }));

const nestedJson = (depth: number) => '{"a":'.repeat(depth) + '1' + '}'.repeat(depth);
const fail = () => {
  throw new Error('No such field');
};
const refusing = {
  '~standard': {
    version: 1 as const,
    vendor: 'test',
    validate: () => ({
      issues: [{ message: 'too big', path: ['a', { key: 0 }] }, { message: 'unbalanced' }],
    }),
  },
};

function selfHoldingCollection() {
  const peers = new Set();
  const collection = entities([{ id: 1, peers }]);
  peers.add(collection);
  return collection;
}

class PlainDate {
  readonly [Symbol.toStringTag] = 'Temporal.PlainDate';
  toString = () => 'not a date to this runtime';
}

describe.each([
  ['synchronous', (memory: MemoryStorage) => memory],
  ['asynchronous', slow],
])('with %s storage', (_, wrap) => {
  async function start(texts: Record<string, string>, options = {}, prepare = {}) {
    const memory = Object.assign(new MemoryStorage(texts), prepare);
    const tab = openTab<Record<string, unknown>>({ a: 0 }, { storage: wrap(memory), ...options });
    await settle();
    await tab.ready;
    const write = (a: unknown) => (tab.store.patchState({ a }), settle());
    return { ...tab, memory, write };
  }

  it.each([
    ['corrupt JSON', '{"a":', {}, 'JSON'],
    ['a damaged value', textOf({ a: 5 }).replace('5]', '6]'), {}, 'checksum'],
    ['an unknown type', 'ngx-sluice/1 v1 - {"state":[["Thing",1]]}', {}, 'Thing'],
    ['a bad stamp', 'ngx-sluice/1 v1 - {"state":[{}],"stamps":{"a":1}}', {}, 'stamp'],
    ['JSON that is no object', '[1]', {}, 'not a plain object'],
    ['a missing step', textOf({ a: 1 }), { version: 2 }, 'migrations[2] is missing'],
    ['a throwing step', '{}', { migrations: { 1: fail } }, 'No such field'],
    ['a step that rejects', '{}', { migrations: { 1: async () => fail() } }, 'No such field'],
    ['a step that gives no object', '{}', { migrations: { 1: () => [] } }, 'not a plain'],
    [
      'a step without a result, which the next step would hide',
      '{"a":1}',
      { version: 2, migrations: { 1: () => undefined, 2: (older) => ({ ...older }) } },
      'migrations[1] returned nothing',
    ],
    ['a schema failure', textOf({ a: 1 }), { schema: refusing }, '(a.0: too big; unbalanced)'],
    ['a schema failure on an empty state', textOf({}), { schema: refusing }, 'too big'],
    ['1,001 levels', nestedJson(1001), {}, '1000 levels'],
    ['100,000 levels', nestedJson(100_000), {}, '1000 levels'],
  ])('keeps and reports %s, and runs on the defaults', async (_, app, options, cause) => {
    const { store, memory, errors, codes, write } = await start({ app }, options);
    expect(store.snapshot).toEqual({ a: 0 });
    expect(memory.texts.get('app.unreadable')).toBe(app);

    await write(1);
    await write(2);
    expect(savedIn(memory)).toEqual({ a: 2 });
    expect(codes()).toEqual(['SLUICE040']);
    expect(errors[0].message).toContain(cause);
  });

  it('restores and saves 1,000 levels', async () => {
    const { store, memory, errors } = await start({ app: nestedJson(1000) });
    store.patchState({ b: 1 });
    await settle();
    expect(JSON.stringify(savedIn(memory))).toBe(nestedJson(1000).replace(/}$/, ',"b":1}'));
    expect(errors).toEqual([]);
  });

  it('takes blank text for nothing stored', async () => {
    const { memory, errors, write } = await start({ app: ' \n' }, { schema: refusing });
    await write(1);
    expect([[...memory.texts.keys()], errors]).toEqual([['app'], []]);
  });

  it('gives each further unreadable text its own copy, and copies none twice', async () => {
    const texts = { app: 'third', 'app.unreadable': 'first', 'app.unreadable.2': 'second' };
    const { memory } = await start(texts);
    openTab({}, { storage: wrap(memory) });
    await settle();
    expect(Object.fromEntries(memory.texts)).toEqual({ ...texts, 'app.unreadable.3': 'third' });
  });

  it('puts all that the tab holds in place of a text that has become unreadable', async () => {
    const { memory, write } = await start({ app: textOf({ a: 1, b: 1 }) });
    memory.texts.set('app', 'junk');
    await write(2);
    expect(savedIn(memory)).toEqual({ a: 2, b: 1 });
  });

  it('leaves unreadable text in place until the copy succeeds', async () => {
    const app = 'x'.repeat(200);
    const { store, memory, codes, write } = await start({ app }, {}, { quota: 300 });
    await write(1);
    store.patchState({ a: 2 });
    window.dispatchEvent(new Event('pagehide'));
    await settle();
    expect([...memory.texts]).toEqual([['app', app]]);

    memory.quota = Infinity;
    await write(3);
    expect([savedIn(memory), memory.texts.get('app.unreadable')]).toEqual([{ a: 3 }, app]);
    expect(codes()).toEqual(['SLUICE040', 'SLUICE042']);
  });

  it.each([
    ['version', textOf({ a: 9 }, 2)],
    ['format', 'ngx-sluice/3 anything at all'],
  ])('reports a newer %s once and never overwrites it', async (_, app) => {
    const { store, memory, codes, write } = await start({ app });
    expect(store.snapshot).toEqual({ a: 0 });
    await write(1);
    store.destroy();
    await settle();
    expect([[...memory.texts], codes()]).toEqual([[['app', app]], ['SLUICE041']]);
  });

  it('saves again once newer text is cleared', async () => {
    const { memory, clear, write } = await start({ app: textOf({}, 2) });
    void clear();
    await write(1);
    expect(savedIn(memory)).toEqual({ a: 1 });
  });

  describe.each([
    ['a regular save', () => undefined],
    ['the last save', (store) => store.destroy()],
  ])('during %s', (_, hurry) => {
    async function saveOver(app: string) {
      const tab = await start({ app: textOf({ a: 1 }) });
      tab.memory.texts.set('app', app);
      tab.store.patchState({ a: 2 });
      hurry(tab.store);
      await settle();
      return tab;
    }

    it('spares newer text that appeared after the start', async () => {
      const { memory, codes } = await saveOver(textOf({ a: 9 }, 2));
      expect([savedIn(memory), codes()]).toEqual([{ a: 9 }, ['SLUICE041']]);
    });

    it('copies unreadable text that appeared after the start', async () => {
      const { memory } = await saveOver('junk');
      expect([savedIn(memory), memory.texts.get('app.unreadable')]).toEqual([{ a: 2 }, 'junk']);
    });

    it('keeps what another writer has since put outside pick', async () => {
      const { store, memory } = await start({ app: textOf({ a: 1, b: 1 }) }, { pick: ['a'] });
      memory.texts.set('app', textOf({ a: 1, b: 5 }));
      store.patchState({ a: 2 });
      hurry(store);
      await settle();
      expect(savedIn(memory)).toEqual({ a: 2, b: 5 });
    });

    it('ends on the last write when a flush has just met unreadable text', async () => {
      const { store, memory, flush } = await start({ app: textOf({ a: 1 }) });
      memory.texts.set('app', 'junk');
      store.patchState({ a: 2 });
      void flush();
      hurry(store);
      await settle();
      expect([savedIn(memory), memory.texts.get('app.unreadable')]).toEqual([{ a: 2 }, 'junk']);
    });
  });

  it('carries stored keys outside pick along, unseen by the store and the schema', async () => {
    const validate = jest.fn((value) => ({ value }));
    const schema = { '~standard': { version: 1, vendor: 'test', validate } };
    const { store, memory, write } = await start({ app: '{"a":1,"b":1}' }, { pick: ['a'], schema });
    expect([store.snapshot, validate.mock.calls]).toEqual([{ a: 1 }, [[{ a: 1 }]]]);
    await write(2);
    expect(savedIn(memory)).toEqual({ a: 2, b: 1 });

    memory.texts.set('app', textOf({ a: 2, b: 5 }));
    await write(3);
    expect(savedIn(memory)).toEqual({ a: 3, b: 5 });

    memory.texts.clear();
    await write(4);
    expect(savedIn(memory)).toEqual({ a: 4 });
  });

  it('reports full storage once for each time it fills, and resumes', async () => {
    const { memory, codes, errors, flush, write } = await start({}, {}, { quota: 0 });
    await write(1);
    await write(2);
    expect(codes()).toEqual(['SLUICE042']);
    expect(errors[0].cause).toMatchObject({ name: 'QuotaExceededError' });

    memory.quota = Infinity;
    await Promise.all([flush(), settle()]);
    expect(savedIn(memory)).toEqual({ a: 2 });
    memory.quota = 0;
    await write(3);
    expect(codes()).toEqual(['SLUICE042', 'SLUICE042']);
  });

  it('restores late, instead of overwriting, when blocked storage opens', async () => {
    const texts = { app: textOf({ a: 1, b: 1 }) };
    const { store, memory, codes, write } = await start(texts, {}, { blocked: true });
    await write(2);
    memory.blocked = false;
    await write(3);

    expect(store.snapshot).toEqual({ a: 3, b: 1 });
    expect([savedIn(memory), codes()]).toEqual([{ a: 3, b: 1 }, ['SLUICE042']]);
  });

  it.each([
    ['a function', () => fail, 'function at state.a'],
    ['an instance', () => ({ list: [new MemoryStorage()] }), 'state.a.list[0]'],
    ['1,001 levels', () => JSON.parse(nestedJson(1000)), '1000 levels'],
    ['a collection that holds itself', selfHoldingCollection, 'could not be read back'],
    ['a date from a Temporal polyfill that is not global', () => new PlainDate(), 'Temporal'],
  ])('keeps the last good text while the state holds %s', async (_, create, cause) => {
    const { memory, codes, errors, write } = await start({ app: textOf({ a: 1 }) });
    await write(create());
    await write(create());
    expect([savedIn(memory), codes()]).toEqual([{ a: 1 }, ['SLUICE043']]);
    expect(errors[0].message).toContain(cause);
    expect(memory.writes).toBe(0);
    await write(2);
    expect(savedIn(memory)).toEqual({ a: 2 });
  });
});

it('survives a localStorage that throws when it is looked up', () => {
  const blocked = jest.spyOn(window, 'localStorage', 'get').mockImplementation(fail);
  expect(openTab({}).codes()).toEqual(['SLUICE042']);
  blocked.mockRestore();
});

it('keeps stored keys away from every prototype', async () => {
  const attack = '"__proto__":{"admin":true},"constructor":{"prototype":{"admin":true}}';
  const storage = new MemoryStorage({ app: `{${attack},"user":{${attack}}}` });
  const { store, errors } = openTab({ user: { name: '' }, n: 0 }, { storage });
  store.patchState({ n: 1 });
  await settle();

  for (const state of [store.snapshot, openTab({ user: {} }, { storage }).store.snapshot]) {
    expect([{}, state, state.user].map((object) => 'admin' in object)).toEqual([
      false,
      false,
      false,
    ]);
  }
  expect(errors).toEqual([]);
});

it('tells an older tab on asynchronous storage of an upgrade before it closes', async () => {
  const { quiesce } = installChannels();
  const storage = slow(new MemoryStorage());
  const older = openTab({ a: 0 }, { storage });
  await quiesce();
  openTab({ a: 0 }, { storage, version: 2 }).store.patchState({ a: 9 });
  await quiesce();

  const setItem = jest.spyOn(storage, 'setItem');
  older.store.patchState({ a: 1 });
  older.store.destroy();
  await quiesce();
  expect([setItem.mock.calls, older.codes()]).toEqual([[], ['SLUICE041']]);
});
