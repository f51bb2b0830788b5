import { remoteAction } from 'ngx-sluice/remote';
import { NEVER } from 'rxjs';
import { useBrowser } from './spec-support/browser';
import { boardsIn } from './spec-support/open-board';

const browser = useBrowser();
const { settle, holdMessages } = browser;
const { openBoard, reload } = boardsIn(browser);

/** Two tabs that both know of a refused create, and then hear nothing of each other. */
async function refuseCreate() {
  const [sender, other] = [await openBoard(), await openBoard()];
  sender.posts.create({ id: -1, votes: 0 });
  await settle(1);
  sender.refuse('create post -1');
  await settle(1);
  const release = holdMessages();
  sender.posts.failed$.value[0].retry();
  await settle(1);
  return { sender, other, release };
}

describe('a change that has failed behind a create which another tab was retrying', () => {
  it('keeps its turn before the later ones', async () => {
    const { sender, other, release } = await refuseCreate();
    other.vote(-1, undefined);
    await settle(1);
    release();
    await settle(1);
    other.posts.update(-1, { title: 'later' });
    await settle(1);
    expect(sender.queue()).toContain('vote -1 failed');

    sender.answer('create post -1', { id: 10, votes: 0 });
    await settle(1);
    sender.answer('vote 10');
    await settle(1);
    sender.answer('update post 10');
    await settle(1);
    expect([sender.queue(), other.queue()]).toEqual(['', '']);
  });

  it('is sent if it is stored only after the create has succeeded', async () => {
    const { sender, other, release } = await refuseCreate();
    sender.answer('create post -1', { id: 10 });
    await settle(1);
    other.posts.update(-1, { title: 'late' });
    expect(other.queue()).toContain('update -1 failed');
    await settle(1);
    release();
    await settle(1);

    sender.answer('update post 10');
    await settle(1);
    expect([sender.queue(), other.queue()]).toEqual(['', '']);
  });

  it('is sent by the next sender, if no tab has heard of it', async () => {
    const { sender, other, release } = await refuseCreate();
    sender.answer('create post -1', { id: 10 });
    await settle(1);
    sender.store.destroy();
    other.posts.update(-1, { title: 'late' });
    other.store.destroy();
    await settle(1);
    release({ lose: true });

    expect((await reload(other)).open()).toBe('update post 10');
  });

  it('stays failed if the create was refused because the record exists', async () => {
    const board = await openBoard();
    board.posts.create({ id: 1 });
    board.posts.update(1, { title: 'of my own post' });
    await settle(1);
    board.refuse('create post 1');
    await settle(1);
    board.posts.failed$.value[0].discard();
    const next = await reload(board);

    expect([next.open(), next.queue()]).toEqual(['', 'update 1 failed']);
  });

  it('stays failed if the create was discarded', async () => {
    const { sender, other, release } = await refuseCreate();
    sender.posts.queue$.value[0].discard();
    await settle(1);
    other.posts.update(-1, { title: 'late' });
    await settle(1);
    release();
    await settle(1);

    expect([sender.open(), sender.queue()]).toEqual(['', 'update -1 failed']);
  });
});

describe('a change that is put back unsent, behind one that another tab has just stored', () => {
  async function expectSent(tab, lines: string[]) {
    for (const line of lines) {
      expect(tab.open()).toBe(line);
      tab.answer(line, line.startsWith('create') ? { id: 10, votes: 0 } : undefined);
      await settle(1);
    }
    expect(tab.queue()).toBe('');
  }

  /** The vote was made first, and is stored last. */
  async function retryOverUnseenEdits(childIds: number[] = []) {
    const [sender, other] = [await openBoard(), await openBoard()];
    sender.posts.create({ id: -1, votes: 0 });
    sender.vote(-1, undefined);
    await settle(1);
    const release = holdMessages();
    sender.refuse('create post -1');
    await settle(1);
    other.posts.update(-1, { title: 'later' });
    for (const id of childIds) other.posts.create({ id, parent: -1 });
    other.posts.remove(-1);
    await settle(1);
    sender.posts.failed$.value[0].retry();
    await settle(1);
    release();
    await settle(1);
    return { sender, other };
  }

  const inCallOrder = ['create post -1', 'vote 10', 'update post 10', 'remove post 10'];

  it('goes first', async () => {
    const { sender, other } = await retryOverUnseenEdits();
    await expectSent(sender, inCallOrder);
    expect(other.queue()).toBe('');
  });

  it('has all the later ones moved at once, also if other records then take every slot', async () => {
    const { sender } = await retryOverUnseenEdits([-2, -3, -4, -5, -6, -7]);
    sender.answer('create post -1', { id: 10, votes: 0 });
    expect((await reload(sender)).queue()).toMatch(/vote 10.*update 10.*remove 10/);
  });

  it('goes first from a tab that never saw it fail', async () => {
    const { sender, other } = await retryOverUnseenEdits();
    other.store.destroy();
    await expectSent(await reload(sender), inCallOrder);
  });

  it('goes first if the sender has put it back, so the newer value stays', async () => {
    const { sender, other, release } = await refuseCreate();
    other.posts.update(-1, { title: 'older' });
    await settle(1);
    release();
    await settle(1);
    const releaseAgain = holdMessages();
    other.posts.update(-1, { title: 'newer' });
    await settle(1);
    sender.answer('create post -1', { id: 10 });
    await settle(1);
    releaseAgain();
    await settle(1);

    await expectSent(sender, ['update post 10', 'update post 10']);
    for (const tab of [sender, other])
      expect(tab.store.snapshot.posts.get(10)?.title).toBe('newer');
  });
});

describe('a change whose create has failed is not sent with the temporary id', () => {
  /** The other tab retries the create of -2, and that of -1 is refused before either hears of the other. */
  async function refuseDuringRetry(sender, other) {
    sender.refuse('create post -2');
    await settle(1);
    const release = holdMessages();
    other.posts.failed$.value[0].retry();
    await settle(1);
    sender.refuse('create post -1');
    await settle(1);
    release();
    await settle(1);
  }

  it('if another tab has retried it with a second create', async () => {
    const [sender, other] = [await openBoard(), await openBoard()];
    for (const id of [-1, -2]) sender.posts.create({ id, votes: 0 });
    sender.voteAll([-1, -2], undefined);
    await settle(1);
    await refuseDuringRetry(sender, other);
    sender.answer('create post -2', { id: 20, votes: 0 });
    await settle(1);
    expect([sender.open(), sender.queue()]).toEqual(['', 'create -1 failed, voteAll -1,20 failed']);

    other.posts.failed$.value[0].retry();
    await settle(1);
    sender.answer('create post -1', { id: 10, votes: 0 });
    await settle(1);
    expect(sender.open()).toBe('voteAll 10,20');
  });

  it('if that retry has put back a removal, which would outdate the create', async () => {
    const [sender, other] = [await openBoard(), await openBoard()];
    for (const id of [-1, -2]) sender.posts.create({ id, votes: 0 });
    sender.voteAll([-1, -2], undefined);
    sender.posts.remove(-1);
    await settle(1);
    // Once it has been retried, the removal moves with the bulk action.
    sender.refuse('create post -1');
    await settle(1);
    sender.posts.failed$.value[0].retry();
    await settle(1);
    await refuseDuringRetry(sender, other);
    sender.posts.failed$.value[0].retry();
    await settle(1);

    for (const id of [-2, -1]) sender.answer(`create post ${id}`, { id: id * -10, votes: 0 });
    for (const line of ['voteAll 10,20', 'remove post 10']) {
      await settle(1);
      sender.answer(line);
    }
    await settle(1);
    expect([sender.queue(), other.queue()]).toEqual(['', '']);
  });

  it('if it was held until its action was defined', async () => {
    const send = jest.fn(() => NEVER);
    const definePin = ({ posts }) => remoteAction(posts, 'pin', { apply: () => ({}), send });
    const first = await openBoard();
    first.posts.create({ id: -1 });
    definePin(first)(-1, undefined);
    const next = await reload(first);
    next.refuse('create post -1');
    await settle(1);
    definePin(next);
    await settle(1);

    expect(send).not.toHaveBeenCalled();
    expect(next.queue()).toBe('create -1 failed, pin -1 failed');
  });
});

it('leaves a removed record out of a bulk action that another tab was retrying', async () => {
  const [sender, other] = [await openBoard(), await openBoard()];
  sender.voteAll([1, 2], undefined);
  sender.posts.remove(1);
  await settle(1);
  sender.refuse('voteAll 1,2');
  await settle(1);
  const release = holdMessages();
  other.posts.failed$.value[0].retry();
  await settle(1);
  sender.answer('remove post 1');
  await settle(1);
  release();
  await settle(1);

  expect(sender.open()).toBe('voteAll 2');
  expect((await reload(sender)).queue()).toBe('voteAll 2 pending');
});

it.each([422, 500])(
  'keeps at the end a retried change that was sent and got %i',
  async (status) => {
    const board = await openBoard();
    board.vote(1, undefined);
    board.posts.update(1, { title: 'second' });
    board.posts.remove(1);
    await settle(1);
    board.refuse('vote 1', status);
    await settle(1);
    board.posts.failed$.value[0].retry();
    await settle(1);
    board.answer('update post 1');
    await settle(1);

    expect(board.open()).toBe('remove post 1');
  },
);

it('sends in the stored order what two tabs have retried in opposite orders', async () => {
  const [sender, other] = [await openBoard(), await openBoard()];
  sender.voteAll([1, 2], undefined);
  sender.voteAll([2, 1], undefined);
  for (const line of ['voteAll 1,2', 'voteAll 2,1']) {
    await settle(1);
    sender.refuse(line, 500);
  }
  await settle(1);
  const release = holdMessages();
  for (const { retry } of other.posts.failed$.value) retry();
  await settle(1);
  for (const { retry } of [...sender.posts.failed$.value].reverse()) retry();
  await settle(1);
  release();
  await settle(1);

  for (const line of ['voteAll 1,2', 'voteAll 2,1']) {
    expect(sender.open()).toBe(line);
    sender.answer(line);
    await settle(1);
  }
  expect([sender.queue(), other.queue()]).toEqual(['', '']);
});
