import { useBrowser } from '../spec-support/browser';
import { carryOut, forgetOldIds, type Plan } from './database';

const browser = useBrowser();
const ann = { key: 'rows', owner: 'ann', version: 1 };
const others = [
  { ...ann, owner: 'bob' },
  { ...ann, key: 'notes' },
];
const nothing = { rewrite: [], remove: [], rename: [], append: [], read: [], after: undefined };
const run = (plan: Partial<Plan>, place = ann) => carryOut({ ...nothing, ...plan }, place);
const entry = (token: string, fields = {}) =>
  ({ ...ann, token, kind: 'update', id: 'x', ...fields }) as never;
const append = (...tokens: string[]) => run({ append: tokens.map((t) => ({ entry: entry(t) })) });
const tokensOf = ({ entries }) => entries.map(({ token, order }) => `${token}${order}`).join(' ');
const renaming = (id: string | number, time = 0) => ({ id, newId: 'new', time });

it('reads named entries and those after a place: once each, in order, of one queue', async () => {
  const { connection } = (await append('a', 'b', 'c')).end;
  for (const place of others) await run({ append: [{ entry: entry('other', place) }] }, place);
  const read = ['c3', 'z9', 'other4', 'b2', 'a1'].map((each) =>
    entry(each.slice(0, -1), { order: +each.slice(-1) }),
  );
  const found = await run({ read, after: { order: 2, connection } });
  expect([tokensOf(found), found.end.order]).toEqual(['a1 b2 c3', 5]);
  expect(await run({ after: { order: 7, connection } })).toMatchObject({
    entries: [],
    end: { order: 7 },
    renamings: [],
  });
  expect(await run({})).toMatchObject({ entries: { length: 3 }, end: { order: 3 } });
  expect((await run({}, { ...ann, owner: 'cat' })).end.order).toBe(0);
});

it('rewrites or replaces only an entry that is still there', async () => {
  const [a, b] = (await append('a', 'b')).entries;
  const found = await run({
    rewrite: [a, { ...a, order: 8 }, { ...b, token: 'erased' }].map((replaces) => ({
      entry: entry('A'),
      replaces,
    })),
    append: [b, { ...b, order: 9 }, undefined].map((replaces) => ({ entry: entry('B'), replaces })),
  });
  expect(tokensOf(found)).toBe('A1 B3 B4');
});

it('keeps old ids by queue and by type, until a create uses one again', async () => {
  await run({ rename: [renaming(1), renaming('1'), renaming('x')] });
  for (const place of others) await run({ rename: [renaming('theirs')] }, place);
  const create = { entry: entry('a', { kind: 'create', id: 1 }) };
  const { renamings, end } = await run({ append: [create, { entry: entry('b') }] });
  expect(renamings.map(({ id }) => id)).toEqual(['1', 'x']);
  expect((await run({ after: { ...end, order: 0 } })).renamings).toEqual([]);
});

it('keeps an old id that needs an entry only if that is there', async () => {
  const { entries } = await run({ append: [{ entry: entry('a') }, { entry: entry('b') }] });
  await run({ remove: [entries[0]] });
  const all = [renaming(1), renaming(2)];
  const rename = all.map((each, at) => ({ ...each, needs: entries[at] }));
  expect((await run({ rename })).renamings).toEqual([all[1]]);
});

it('forgets an old id after a week', async () => {
  const weekAgo = Date.now() - 7 * 24 * 3600_000;
  const { renamings } = await run({ rename: [renaming(1, weekAgo), renaming(2, weekAgo - 1)] });
  await forgetOldIds(renamings, ann);
  expect((await run({})).renamings).toEqual([renamings[0]]);
  browser.breakDatabase();
  await expect(forgetOldIds([renamings[0]], ann)).resolves.toBeUndefined();
});

it('waits for the disk only to add, and blocks other tabs only to write', async () => {
  await run({});
  const transaction = jest.spyOn(IDBDatabase.prototype, 'transaction');
  await run({ remove: (await append('a')).entries });
  await run({});
  expect(transaction.mock.calls.map(([, ...how]) => how)).toEqual([
    ['readwrite', { durability: 'strict' }],
    ['readwrite', { durability: 'default' }],
    ['readonly', { durability: 'default' }],
  ]);
});

it('says why a transaction was aborted, and writes none of it', async () => {
  await append('a');
  const clash = [{ entry: entry('b') }, { entry: entry('c', { order: 1 }) }];
  await expect(run({ append: clash })).rejects.toMatchObject({ name: 'ConstraintError' });
  expect(tokensOf(await run({}))).toBe('a1');
});

describe('the connection', () => {
  async function connect() {
    await run({});
    return [jest.spyOn(indexedDB, 'open'), jest.spyOn(IDBDatabase.prototype, 'close')];
  }
  const counts = (spies) => spies.map(({ mock }) => mock.calls.length);

  it('is kept after an ordinary failure, which is not tried again', async () => {
    const spies = await connect();
    const broken = browser.breakDatabase('QuotaExceededError');
    await expect(run({})).rejects.toMatchObject({ name: 'QuotaExceededError' });
    expect(counts([broken])).toEqual([1]);
    broken.mockRestore();
    await run({});
    expect(counts(spies)).toEqual([0, 0]);
  });

  it.each(['InvalidStateError', 'UnknownError'])(
    'is made anew, once, after an %s',
    async (name) => {
      const spies = await connect();
      const broken = browser.breakDatabase(name);
      await expect(run({})).rejects.toMatchObject({ name });
      expect(counts([broken, ...spies])).toEqual([2, 1, 2]);
    },
  );

  it('is made anew only once for two transactions that lose it', async () => {
    const [open] = await connect();
    indexedDB.deleteDatabase('ngx-sluice-outbox');
    await browser.settle();
    await Promise.all([append('a'), append('b')]);
    expect([counts([open]), tokensOf(await run({}))]).toEqual([[1], 'a1 b2']);
  });

  it('is tried again by the next transaction if it could not be made', async () => {
    jest.replaceProperty(globalThis, 'indexedDB', new IDBFactory());
    const request = jest.spyOn(browser.locks, 'request').mockRejectedValueOnce(new Error('No'));
    await expect(run({})).rejects.toThrow('No');
    expect(tokensOf(await append('a'))).toBe('a1');
    expect(request.mock.calls[1].slice(0, 2)).toEqual(['ngx-sluice-outbox', { mode: 'shared' }]);
  });

  it('is not made without Web Locks', async () => {
    Object.assign(navigator, { locks: undefined });
    await expect(run({})).rejects.toThrow('HTTPS or localhost');
  });
});

it('gives up an open transaction when the page freezes, and carries the plan out afterwards', async () => {
  const [a] = (await append('a')).entries;
  const abort = jest.spyOn(IDBTransaction.prototype, 'abort');
  const { get } = IDBObjectStore.prototype;
  jest.spyOn(IDBObjectStore.prototype, 'get').mockImplementationOnce(function (key) {
    queueMicrotask(() => document.dispatchEvent(new Event('freeze')));
    return get.call(this, key);
  });
  const rewrite = [{ entry: entry('b'), replaces: a }];
  const found = await run({ rewrite, append: [{ entry: entry('c') }] });
  expect([abort.mock.calls.length, tokensOf(found)]).toEqual([1, 'b1 c2']);
});
