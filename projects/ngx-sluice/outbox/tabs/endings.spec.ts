import { item } from '../../remote/spec-support/set-up-remote';
import { explode } from '../../spec-support/owner';
import { useBrowser } from '../spec-support/browser';
import { openTab, openTwoTabs } from '../spec-support/open-tab';

const browser = useBrowser();
const { settle, entries, posted } = browser;
const tell = (message: unknown) =>
  new BroadcastChannel('ngx-sluice-outbox:["rows","ann"]').postMessage(message);

it('tells of each ending once, and leaves the writing to the tab where it happened', async () => {
  const { sender } = await openTwoTabs(browser);
  sender.remove('x');
  sender.remove('y');
  await settle();
  const erase = jest.spyOn(IDBObjectStore.prototype, 'delete');
  sender.answer('remove x');
  sender.queue$.value[0].discard();
  await settle();
  expect([posted('succeeded').length, posted('dropped').length, erase.mock.calls]).toEqual([
    1,
    1,
    [[1], [2]],
  ]);
});

it('does not let a second word of a success undo a later one', async () => {
  const { sender, other } = await openTwoTabs(browser);
  for (const a of [1, 2]) {
    sender.update('x', { a });
    await settle();
    sender.answer('update x');
    await settle();
  }
  tell(posted('succeeded')[0]);
  await settle();
  expect(other.confirmed()).toBe('x:2:0 y');
});

describe.each([
  ['has read', false],
  ['has not read', true],
])('a create that this tab %s', (_, isUnread) => {
  async function hear(alter: (message) => object) {
    const { sender, other } = await openTwoTabs(browser);
    other.load();
    if (isUnread) browser.holdMessages();
    sender.create(item('n'));
    await settle();
    const release = isUnread ? undefined : browser.holdMessages();
    sender.answer('create n', { id: '9', a: 'answered' });
    await settle();
    release?.({ lose: true });
    [...browser.channels.open][1].onmessage!({ data: alter(posted('succeeded')[0]) });
    await settle();
    return [other.shown(), other.idOf('n').value, other.queue(), other.pages.calls.length];
  }

  it('gets its answer and its id', async () => {
    expect(await hear((message) => message)).toEqual(['x y 9:answered:0', '9', '', 1]);
  });

  it.each([undefined, '[{'])('gets its id, though the answer is %p', async (answer) => {
    expect(await hear((message) => ({ ...message, answer }))).toEqual(['x y 9', '9', '', 1]);
  });

  it("does not get a newer release's answer", async () => {
    const newer = (message) => ({ ...message, entry: { ...message.entry, version: 2 } });
    expect(await hear(newer)).toEqual(isUnread ? ['x y', '9', '', 2] : ['x y 9', '9', '', 1]);
  });
});

it('tells the other tabs of a success that could not be stored, as far as JSON can', async () => {
  const { sender, other } = await openTwoTabs(browser);
  sender.update('x', { a: 1, b: explode });
  await settle();
  sender.answer('update x');
  await settle();
  expect(other.confirmed()).toBe('x:1:0 y');
});

it('does not take in a change that it has heard was dropped', async () => {
  const { sender, other } = await openTwoTabs(browser);
  const release = browser.holdMessages();
  await sender.remove('y').stored;
  release({ lose: true });
  [...browser.channels.open][1].onmessage!({
    data: { type: 'dropped', token: (await entries())[0]['token'] },
  });
  await settle(3000);
  expect(other.queue()).toBe('');
});

it.each([true, false])(
  'drops a change that one tab discards as another retries: %#',
  async (isLate) => {
    const { sender, other, both } = await openTwoTabs(browser);
    sender.remove('y');
    await settle();
    sender.refuse('remove y');
    await settle();
    const release = browser.holdMessages();
    other.queue$.value[0].retry();
    if (isLate) await settle();
    else await browser.startTransaction();
    sender.queue$.value[0].discard();
    release();
    await settle(3000);
    expect([await entries(), ...both.map((tab) => tab.queue())]).toEqual([[], '', '']);
  },
);

it('ignores a message that it does not know, and another queue', async () => {
  const tab = openTab();
  const strangers = [openTab({ key: 'notes' }), openTab({ owner: 'bob' })];
  await settle();
  for (const message of [null, { type: 'newer' }]) tell(message);
  for (const stranger of strangers) stranger.remove('y');
  await settle();
  for (const stranger of strangers) stranger.answer('remove y');
  await settle();
  expect([tab.shown(), tab.errors]).toEqual(['x y', []]);
});

it('stores and sends where there is no BroadcastChannel', async () => {
  Object.assign(globalThis, { BroadcastChannel: undefined });
  const tab = openTab();
  const { outcome } = tab.remove('y');
  await settle();
  tab.answer('remove y');
  await outcome;
  tab.close();
  expect([await entries(), tab.errors]).toEqual([[], []]);
});
