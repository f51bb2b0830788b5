import { item, items } from '../remote/spec-support/set-up-remote';
import { useBrowser } from './spec-support/browser';
import { openTab, openTwoTabs } from './spec-support/open-tab';

const browser = useBrowser();
const { settle, entries } = browser;
const page = '<!doctype html><title>Sign in</title>';
const keysOf = (...tabs) =>
  new Set(tabs.flatMap(({ api }) => api.calls.map(({ input }) => input.key)));

async function reload(tab: { close(): void }, ...options: Parameters<typeof openTab>) {
  await settle();
  tab.close();
  const next = openTab(...options);
  await settle();
  return next;
}

async function creating() {
  const tab = openTab();
  tab.create(item('n'));
  await settle();
  return tab;
}

it('pauses at a sign-in page, says so once, and goes on at resume', async () => {
  const { sender, other, both } = await openTwoTabs(browser);
  other.create(item('n'));
  other.remove('y');
  await settle();
  for (const line of ['create n', 'remove y']) sender.answer(line, page);
  await settle(5000);
  expect(both.map((tab) => [tab.queue(), tab.paused$.value, tab.codes()])).toEqual([
    ['create n paused, remove y paused', true, ['SLUICE094']],
    ['create n paused, remove y paused', true, []],
  ]);
  other.resume();
  await settle();
  expect([sender.open(), keysOf(sender).size]).toEqual(['create n, remove y', 2]);
});

it('retries after broken JSON, and shows why in every tab', async () => {
  const { sender, both } = await openTwoTabs(browser);
  sender.create(item('n'));
  await settle();
  sender.answer('create n', '{"id":');
  await settle(500);
  for (const { queue$, errors } of both)
    expect([queue$.value, errors]).toMatchObject([
      [{ state: 'pending', attemptError: { code: 'SLUICE095' } }],
      [],
    ]);
  expect([sender.open(), keysOf(sender).size]).toEqual(['create n', 1]);
});

it('believes a status over navigator.onLine', async () => {
  browser.setOnline(false);
  const tab = await creating();
  tab.refuse('create n');
  await settle();
  expect(tab.queue()).toBe('create n failed');
});

describe('a change in doubt', () => {
  it.each([
    [[500], 1],
    [[0, 403], 1],
    [[429, 403], 2],
    [[409], 1],
  ])('keeps its key through %j, a reload and a retry', async (statuses, keyCount) => {
    const first = await creating();
    for (const status of statuses) {
      first.refuse('create n', { status });
      await settle(500);
    }
    const second = await reload(first);
    second.failed$.value[0].retry();
    await settle();
    expect([second.open(), keysOf(first, second).size]).toEqual(['create n', keyCount]);
  });

  it('is told by its last error if an earlier release stored it', async () => {
    const first = await creating();
    first.refuse('create n', { status: 500 });
    await settle();
    await browser.withDatabase(async (db) =>
      db.put('changes', { ...(await db.get('changes', 1)), inDoubt: undefined }),
    );
    const second = await reload(first);
    second.failed$.value[0].retry();
    await settle();
    expect([second.open(), keysOf(first, second).size]).toEqual(['create n', 1]);
  });

  it('repeats a 409 for half a minute, and then fails and keeps its key', async () => {
    const first = await creating();
    const tab = await reload(first);
    const start = Date.now();
    while (tab.queue() === 'create n pending' && Date.now() - start < 100_000) {
      if (tab.open()) tab.refuse('create n', { status: 409 });
      await settle(2000);
    }
    expect([tab.queue(), Date.now() - start > 30_000]).toEqual(['create n failed', true]);
    tab.failed$.value[0].retry();
    await settle();
    expect(keysOf(first, tab).size).toBe(1);
  });

  it("is not one that the last sender cannot have reached, nor a new tab's own", async () => {
    const first = openTab({}, { concurrency: 1 });
    first.update('x', { a: 1 });
    first.update('y', { a: 1 });
    await settle();
    first.close();
    const tab = openTab({}, { concurrency: 1 });
    await settle();
    tab.answer('update x');
    await settle();
    tab.refuse('update y', { status: 409 });
    const alone = openTab({ key: 'other' });
    alone.update('x', { a: 1 });
    await settle();
    alone.refuse('update x', { status: 409 });
    await settle();
    expect([tab.queue(), alone.queue()]).toEqual(['update y failed', 'update x failed']);
  });

  it('is not one that a lone tab has stored before it got the lock', async () => {
    let release!: (value: unknown) => void;
    const name = 'ngx-sluice-outbox:["rows","ann"]';
    void browser.locks.request(
      name,
      {} as never,
      () => new Promise((resolve) => (release = resolve)),
    );
    const tab = await creating();
    release(undefined);
    await settle();
    tab.refuse('create n', { status: 409 });
    expect(tab.queue()).toBe('create n failed');
  });

  it("is another tab's change too, when its sender ends", async () => {
    const { sender, other } = await openTwoTabs(browser);
    other.update('x', { a: 1 });
    await settle();
    sender.close();
    await settle();
    other.refuse('update x', { status: 409 });
    await settle(500);
    expect(other.open()).toBe('update x');
  });

  it("ends on the server's state in every tab, though its answer is replayed", async () => {
    const first = await creating();
    first.update('x', { a: 1 });
    await settle();
    first.close();
    const tabs = [openTab(), openTab()];
    for (const { load, pages } of tabs) {
      load();
      pages.calls[0].answer(items('x:1:theirs'));
    }
    await settle();
    tabs[0].answer('update x', item('x:1:old'));
    tabs[0].answer('create n', item('9'));
    await settle();
    for (const { shown, pages } of tabs) {
      expect([shown(), pages.calls.length]).toEqual(['x:1:theirs 9', 2]);
      pages.calls[1].answer(items('x:1:theirs'));
      expect(shown()).toBe('x:1:theirs');
    }
  });
});

it('sends a migrated create under its old key, and another change under a new one only if its input differs', async () => {
  const first = await creating();
  first.update('x', { a: 1 });
  first.remove('y');
  const step = (older) => ({ ...older, input: { ...older.input, v: 2 } });
  const second = await reload(first, { version: 2, migrations: { 2: step } });
  const third = await reload(second, { version: 3, migrations: { 2: step, 3: (older) => older } });
  const [before, after, later] = [first, second, third].map((tab) => [...keysOf(tab)]);
  expect([after.map((key, at) => key === before[at]), later]).toEqual([[true, false, true], after]);
  expect(after[1]).toMatch(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/);

  third.refuse('create n');
  third.failed$.value[0].retry();
  await settle();
  expect(third.request('create n').input.key).toBe(before[0]);
});

describe("a removal's 404", () => {
  it('fails after a reload, if the create gave no id and the row was restored', async () => {
    const first = openTab();
    first.receiveRemoval('y');
    first.create(item('y'));
    await settle();
    first.answer('create y');
    const tab = await reload(first);
    tab.remove('y');
    await settle();
    tab.refuse('remove y', { status: 404 });
    await settle();
    expect(tab.codes()).toEqual(['SLUICE096']);
  });

  it('goes by what the tab that made it had seen', async () => {
    const { sender, other } = await openTwoTabs(browser);
    other.receive(item('seen'));
    for (const id of ['seen', 'unseen']) other.remove(id);
    await settle();
    for (const id of ['seen', 'unseen']) sender.refuse(`remove ${id}`, { status: 404 });
    await settle();
    expect(other.queue()).toBe('remove unseen failed');
  });
});

it.each([true, false])('fails a create under the id of a stored one: %#', async (isReady) => {
  const first = await creating();
  first.close();
  const second = openTab();
  if (isReady) await settle();
  second.create(item('n:eggs'));
  second.update('n', { a: 'six' });
  await settle();
  expect([second.shown(), second.codes()]).toEqual(['x y n', ['SLUICE097', 'SLUICE092']]);
  second.answer('create n', { id: '1' });

  const tab = await reload(second);
  expect([tab.queue(), tab.sent()]).toEqual(['create n failed, update n failed', '']);
  tab.failed$.value[0].retry();
  await settle();
  tab.answer('create n', { id: '2' });
  await settle();
  expect(tab.open()).toBe('update 2');
});

describe.each([
  ['before it hears of the failure', true],
  ['after that', false],
])('an update that one tab makes %s, while another retries the create,', (_, isEarly) => {
  it.each([
    ['sender', 'other'],
    ['other', 'sender'],
  ])('follows it, if the %s retries', async (retrier, updater) => {
    const tabs = await openTwoTabs(browser);
    const { sender } = tabs;
    sender.create(item('n'));
    await settle();
    const hearLate = isEarly && retrier === 'sender' ? browser.holdMessages() : undefined;
    sender.refuse('create n');
    await settle();
    tabs[updater].update('n', { a: 1 });
    if (isEarly) await browser.startTransaction();
    tabs[retrier].failed$.value[0].retry();
    await settle();
    hearLate?.();
    await settle();
    expect(sender.open()).toBe('create n');
    sender.answer('create n', { id: '9' });
    await settle();
    sender.answer('update 9');
    await settle();
    for (const tab of tabs.both) expect([tab.confirmed(), tab.queue()]).toEqual(['x y 9:1:0', '']);
  });
});

describe("after the site's data is erased", () => {
  const erase = () =>
    new Promise((resolve) => (indexedDB.deleteDatabase('ngx-sluice-outbox').onsuccess = resolve));

  it("sends another tab's change, though the places begin again", async () => {
    const { sender, other } = await openTwoTabs(browser);
    other.remove('x');
    await settle();
    sender.answer('remove x');
    await settle();
    await erase();
    expect(await other.remove('y').stored).toBe(true);
    await settle();
    expect(sender.open()).toBe('remove y');
  });

  it.each(['discard', 'retry'])(
    "lets no %s of an old failure touch another collection's new change",
    async (act) => {
      const [rows, notes] = [openTab(), openTab({ key: 'notes' })];
      rows.remove('x');
      await settle();
      rows.refuse('remove x');
      await settle();
      await erase();
      await notes.remove('y').stored;
      rows.failed$.value[0][act]();
      await settle(3000);
      expect([await entries(), notes.open()]).toMatchObject([
        [{ key: 'notes', id: 'y' }],
        'remove y',
      ]);
    },
  );
});
