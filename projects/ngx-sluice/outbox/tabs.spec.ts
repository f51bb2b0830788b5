import { HttpErrorResponse } from '@angular/common/http';
import { record } from 'ngx-sluice/testing';
import { item } from '../remote/spec-support/set-up-remote';
import { boom } from '../spec-support/owner';
import { useBrowser } from './spec-support/browser';
import { openTab, openTwoTabs } from './spec-support/open-tab';

const browser = useBrowser();
const { settle, entries } = browser;
const twoTabs = (otherOptions = {}) => openTwoTabs(browser, otherOptions);

/** From now on the first tab hears nothing, and the others nothing of it, as if it hung. */
function silenceFirstTab() {
  const [channel] = browser.channels.open;
  Object.assign(channel, { onmessage: undefined, postMessage: () => undefined });
}

it("shows everyone's changes everywhere, sends from one tab, and gives all the results", async () => {
  const { sender, other, both } = await twoTabs();
  const { outcome } = other.create(item('n'));
  await settle();
  sender.update('n', { a: 1 });
  await settle();
  expect(both.map((tab) => [tab.shown(), tab.sent()])).toEqual([
    ['x y n:1:0', 'create n'],
    ['x y n:1:0', ''],
  ]);

  sender.answer('create n', { id: '9', b: 1970 });
  other.update('n', { v: 1 });
  await settle();
  sender.answer('update 9');
  await settle();
  sender.answer('update 9');
  await settle();
  expect(await outcome).toMatchObject({ status: 'done', value: { id: '9' } });
  for (const tab of both)
    expect([tab.confirmed(), tab.queue(), tab.errors]).toEqual(['x y 9:1:1970', '', []]);
});

it('gives a tab the result of a change that it had not read yet', async () => {
  const { sender, other } = await twoTabs();
  const release = browser.holdMessages();
  sender.create(item('n'));
  await settle();
  sender.answer('create n', { id: '9' });
  await settle();

  release();
  await settle();
  expect([other.confirmed(), other.queue()]).toEqual(['x y 9', '']);
});

it('reports a failure in the tab that made the change, or else in the sender', async () => {
  const { sender, other, both } = await twoTabs();
  const { outcome } = other.update('x', { a: 1 });
  other.update('y', { a: 1 });
  await settle();
  sender.refuse('update x', boom);
  await settle(2000);
  expect(await outcome).toMatchObject({ status: 'failed', error: { message: 'boom' } });
  expect(both.map(({ errors, shown }) => [errors.length, shown()])).toEqual([
    [0, 'x y:1:0'],
    [1, 'x y:1:0'],
  ]);

  other.close();
  sender.refuse('update y', boom);
  await settle(2000);
  expect(sender.errors).toEqual([boom]);
});

it.each(['sender', 'other'] as const)(
  "lists a failed change under its outcome's own error, in the %s tab",
  async (name) => {
    const tabs = await twoTabs();
    const { update, queue$ } = tabs[name];
    const found = update('x', { a: 1 }).outcome.then((outcome) =>
      queue$.value.filter(({ error }) => outcome.status === 'failed' && error === outcome.error),
    );
    await settle();
    tabs.sender.refuse('update x', boom);
    await settle(2000);
    expect(await found).toMatchObject([{ id: 'x', state: 'failed' }]);
  },
);

it('sends a change once that two tabs retry at the same moment', async () => {
  const { sender, both } = await twoTabs();
  sender.update('x', { a: 1 });
  await settle();
  sender.refuse('update x');
  await settle();
  for (const tab of [...both].reverse()) tab.queue$.value[0].retry();
  await settle();
  expect((await entries()).map(({ idempotencyKey }) => idempotencyKey)).toEqual([
    sender.request('update x').input.key,
  ]);

  sender.answer('update x');
  await settle(3000);
  expect([sender.api.calls.length, ...both.map((tab) => tab.confirmed())]).toEqual([
    2,
    'x:1:0 y',
    'x:1:0 y',
  ]);
});

it('strips, discards and pauses in every tab', async () => {
  const { sender, other, both } = await twoTabs();
  other.update('x', { a: 1, b: 1 });
  other.update('x', { a: 2 });
  const discarded = sender.remove('y');
  await settle();
  sender.refuse('update x');
  await settle();
  sender.answer('update x');
  sender.refuse('remove y', new HttpErrorResponse({ status: 401 }));
  await settle();
  const late = openTab();
  await settle();
  for (const tab of [...both, late]) {
    expect(tab.queue$.value.map(({ input, state }) => [input, state])).toEqual(
      expect.arrayContaining([
        [{ b: 1 }, 'failed'],
        [undefined, 'paused'],
      ]),
    );
  }

  late.resume();
  await settle();
  expect([sender.open(), other.paused$.value]).toEqual(['remove y', false]);
  other.queue$.value.find(({ kind }) => kind === 'remove')!.discard();
  await settle();
  expect([sender.open(), await discarded.outcome, (await entries()).length]).toEqual([
    '',
    { status: 'cancelled' },
    1,
  ]);
});

it('lets no answer to another tab undo what this one has received since the change', async () => {
  const { sender, other } = await twoTabs();
  sender.update('x', { a: 1 });
  await settle();
  other.receive(item('x:0:pushed'));
  sender.answer('update x', item('x:1'));
  await settle();
  expect(other.confirmed()).toBe('x:1:pushed y');
});

it('lists a change once while it is stored, and again when another tab pauses', async () => {
  const { sender, other } = await twoTabs();
  const lists = record(other.queue$);
  other.remove('y');
  await settle();
  sender.refuse('remove y', { status: 401 });
  await settle();
  expect(lists.values.map((list) => list[0]?.state)).toEqual([undefined, 'pending', 'paused']);
});

it('shows a stored failure in the statuses of a tab that opens later', async () => {
  const first = openTab();
  first.remove('y');
  await settle();
  first.refuse('remove y');
  await settle();
  const later = openTab();
  await settle();
  for (const { value } of [later.status$, later.statusOf('y')])
    expect(value).toMatchObject({ pending: 0, error: { status: 422 } });
});

it('checks an entry again before each attempt, and loads if nobody says where it went', async () => {
  const tab = openTab();
  tab.load('query');
  const { outcome } = tab.update('x', { a: 1 });
  await settle();
  tab.refuse('update x', new HttpErrorResponse({ status: 503 }));
  await browser.withDatabase((db) => db.clear('changes'));
  await settle(3000);
  expect([tab.sent(), tab.shown(), await outcome]).toEqual([
    'update x',
    'x y',
    { status: 'cancelled' },
  ]);
  expect(tab.pages.calls.map(({ input }) => input)).toEqual(['query', 'query']);
});

describe('the lock', () => {
  it('goes to the next tab when the sender closes', async () => {
    const { sender, other } = await twoTabs();
    const { outcome } = other.update('x', { a: 1 });
    await settle();
    sender.close();
    await settle();
    expect(other.request('update x').input.key).toBe(sender.api.calls[0].input.key);
    other.answer('update x');
    expect((await outcome).status).toBe('done');
  });

  it.each([
    [document, 'freeze', 'resume'],
    [window, 'pagehide', 'pageshow'],
  ])('is let go while the page sleeps: %#', async (target, sleep, wake) => {
    const tab = openTab();
    tab.update('x', { a: 1 });
    await settle();
    target.dispatchEvent(new Event(sleep));
    await settle();
    expect([tab.open(), [...browser.locks.lines.values()].flat()]).toEqual(['', []]);
    target.dispatchEvent(new Event(wake));
    await settle();
    expect(tab.open()).toBe('update x');
  });

  it('stays with a sender that answers, and is taken from one that has gone silent', async () => {
    const { sender, other } = await twoTabs();
    other.update('x', { a: 1 });
    await settle(10_000);
    expect([sender.open(), other.open()]).toEqual(['update x', '']);
    silenceFirstTab();
    await settle(7000);
    expect([sender.open(), other.open()]).toEqual(['', 'update x']);
  });

  it('is not taken by a hidden tab', async () => {
    const { other } = await twoTabs();
    jest.spyOn(document, 'visibilityState', 'get').mockReturnValue('hidden');
    silenceFirstTab();
    other.update('x', { a: 1 });
    await settle(10_000);
    expect(other.open()).toBe('');
  });

  it('goes to a newer release, whose changes the older cannot read', async () => {
    const { sender, other } = await twoTabs({ version: 2 });
    sender.load();
    other.create(item('n'));
    await settle();
    expect([sender.queue(), sender.codes(), other.open()]).toEqual([
      'create n paused',
      ['SLUICE101'],
      'create n',
    ]);
    other.answer('create n', { id: '9' });
    await settle();
    expect([sender.queue(), sender.idOf('n').value, sender.pages.calls.length]).toEqual([
      '',
      '9',
      2,
    ]);
  });
});

it('lets the later of two holders of the lock send, and the other when that falls silent', async () => {
  const old = openTab();
  await settle(1);
  Object.assign(navigator, {
    locks: new (browser.locks.constructor as never as new () => object)(),
  });
  const fresh = openTab();
  await settle();
  old.remove('y');
  await settle(10_000);
  expect([old.sent(), fresh.sent()]).toEqual(['', 'remove y']);

  jest.spyOn(document, 'visibilityState', 'get').mockReturnValue('hidden');
  fresh.close();
  await settle(7000);
  expect(old.open()).toBe('remove y');
});
