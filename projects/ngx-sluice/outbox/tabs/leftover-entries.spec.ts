import { useBrowser } from '../spec-support/browser';
import { boardsIn } from '../spec-support/open-board';

const browser = useBrowser();
const { settle, holdMessages } = browser;
const { openBoard } = boardsIn(browser);

// An entry that outlived its change would wait for ever in a new tab, and the next sender would send it again.

it('removes the entry of a change that another tab has moved while it was on its way', async () => {
  const sender = await openBoard();
  sender.posts.update(1, { title: 'sent' });
  await settle(1);
  const [{ order, ...entry }] = await browser.entries();
  await browser.withDatabase((db) =>
    Promise.all([db.delete('changes', order), db.add('changes', entry)]),
  );
  sender.answer('update post 1');
  await settle(1);

  expect(await browser.entries()).toEqual([]);
  expect([(await openBoard()).queue(), sender.api.calls.length]).toEqual(['', 1]);
});

it('removes the entry of a change whose success a tab hears once it is the sender', async () => {
  const [sender, other] = [await openBoard(), await openBoard()];
  sender.posts.update(1, { title: 'sent' });
  await settle(1);
  const [entry] = await browser.entries();
  const release = holdMessages();
  sender.answer('update post 1');
  await settle(1);
  // As if it had died just before its last write.
  await browser.withDatabase((db) => db.put('changes', entry));
  sender.store.destroy();
  await settle(1);
  release();
  await settle(1);

  expect(await browser.entries()).toEqual([]);
  expect([other.queue(), (await openBoard()).queue()]).toEqual(['', '']);
  expect(other.store.snapshot.posts.get(1)?.title).toBe('sent');
});
