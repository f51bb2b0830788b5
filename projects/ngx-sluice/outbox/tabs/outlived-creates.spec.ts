import { useBrowser } from '../spec-support/browser';
import { boardsIn } from '../spec-support/open-board';

const browser = useBrowser();
const { settle, holdMessages } = browser;
const { openBoard, reload } = boardsIn(browser);

// A create whose entry outlives its success.

/** The sender tells of a create's success. Its last write is undone, as if it had died just before. */
async function dieAfterSuccess() {
  const [sender, other] = [await openBoard(), await openBoard()];
  sender.posts.create({ id: -1, votes: 0 });
  sender.posts.update(-1, { title: 'older' });
  await settle(1);
  const [entry] = await browser.entries();
  const release = holdMessages();
  sender.answer('create post -1', { id: 10, votes: 0, v: 1 });
  await settle(1);
  await browser.withDatabase((db) => Promise.all([db.put('changes', entry), db.clear('ids')]));
  release();
  await settle(1);
  other.posts.update(10, { title: 'newer' });
  await settle(1);
  return { sender, other };
}

it.each(['the other tab', 'a later start'])(
  'is not sent again by %s, and the changes under both ids keep their order',
  async (finder) => {
    const { sender, other } = await dieAfterSuccess();
    if (finder === 'a later start') other.store.destroy();
    sender.store.destroy();
    await settle(1);
    const tab = finder === 'a later start' ? await openBoard() : other;

    expect(tab.store.snapshot.posts.toArray().map(({ id }) => id)).toEqual([1, 2, 10]);
    for (const title of ['older', 'newer']) {
      const open = tab.api.open.map(({ input }) => [input.line, input.body]);
      expect(open).toEqual([['update post 10', { title }]]);
      tab.answer('update post 10');
      await settle(1);
    }
    expect(tab.store.snapshot.posts.get(10)).toMatchObject({ votes: 0, title: 'newer' });
    expect([tab.api.calls.length, await browser.entries()]).toEqual([2, []]);
  },
);

it('keeps the fields that the server gave the record', async () => {
  const { sender, other } = await dieAfterSuccess();
  sender.store.destroy();
  await settle(1);
  expect(other.store.snapshot.posts.get(10)).toEqual({ id: 10, votes: 0, v: 1, title: 'newer' });
});

it('does not give a new record the id of an old one, for a success that a tab hears late', async () => {
  const [sender, other] = [await openBoard(), await openBoard()];
  sender.posts.create({ id: -1, title: 'first' });
  await settle(1);
  const release = holdMessages();
  sender.answer('create post -1', { id: 10 });
  await settle(1);
  sender.posts.create({ id: -1, title: 'second' });
  sender.posts.update(-1, { votes: 1 });
  await settle(1);
  sender.answer('create post -1', { id: 11 });
  await settle(1);
  release();
  await settle(1);
  other.store.destroy();

  expect((await reload(sender)).open()).toBe('update post 11');
});
