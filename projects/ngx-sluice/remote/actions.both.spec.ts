import { record } from 'ngx-sluice/testing';
import { boom, explode } from '../spec-support/owner';
import { remoteAction, remoteLookup } from './index';
import { setUpBoard } from './spec-support/set-up-board';

describe('an action', () => {
  it("shows at once, keeps its place in its record's order, and is listed", async () => {
    const { posts, vote, open, answer, votes } = setUpBoard();
    posts.update(1, { title: 'a' });
    const { outcome } = vote(1);
    expect([open(), votes()]).toEqual(['update post 1', '1 0']);
    expect(posts.queue$.value[1]).toMatchObject({
      ...{ kind: 'update', id: 1, input: { votes: 1 } },
      action: { name: 'vote', input: undefined, ids: [1] },
    });
    answer('update post 1');
    answer('vote 1', { data: { id: 1, votes: 7 } });
    expect(await outcome).toEqual({ status: 'done', value: { id: 1, votes: 7, title: 'a', v: 1 } });
  });

  it('takes back one of three when it is refused, and stays listed', () => {
    const { posts, vote, answer, refuse, votes, queue } = setUpBoard();
    for (let n = 0; n < 3; n++) vote(1);
    answer('vote 1');
    refuse('vote 1', 500);
    expect(votes()).toBe('2 0');
    answer('vote 1');
    posts.update(1, { votes: 10 });
    answer('update post 1');
    expect(queue()).toBe('vote 1 failed');
    posts.failed$.value[0].retry();
    expect(votes()).toBe('11 0');
  });

  it('follows the row until it is sent, and is then not counted twice', () => {
    const { posts, vote, votes } = setUpBoard();
    posts.update(2, { title: 'a' });
    [1, 1, 2].forEach((id) => vote(id));
    posts.receive([
      { id: 1, votes: 1 },
      { id: 2, votes: 5 },
    ]);
    expect(votes()).toBe('2 6');
  });

  it('is applied a few times, however many wait with it', () => {
    const { vote, answer, apply, votes } = setUpBoard();
    for (let n = 0; n < 300; n++) vote(1);
    for (let n = 0; n < 300; n++) answer('vote 1');
    expect(votes()).toBe('300 0');
    expect(apply.mock.calls.length).toBeLessThan(300 * 6);
  });

  it("removes the row for null, which ends the record's failed actions", () => {
    const { posts, vote, archive, answer, refuse, votes, queue } = setUpBoard();
    vote(1);
    refuse('vote 1');
    archive(1);
    expect([votes(), posts.queue$.value[1].kind]).toEqual(['0', 'remove']);
    answer('archive 1');
    expect([votes(), queue()]).toEqual(['0', '']);
  });

  it.each([
    ['answer', ''],
    ['refuse', 'vote 1'],
  ])('outlasts a retry behind a removal unless that succeeds: %s', (ending, expected) => {
    const board = setUpBoard();
    board.vote(1);
    board.refuse('vote 1');
    board.posts.remove(1);
    board.posts.failed$.value[0].retry();
    board[ending]('remove post 1');
    expect(board.open()).toBe(expected);
  });

  it('does not outdate a failed update of the same field', () => {
    const { posts, vote, answer, refuse, queue } = setUpBoard();
    posts.update(1, { votes: 20 });
    refuse('update post 1');
    vote(1);
    answer('vote 1');
    expect(queue()).toBe('update 1 failed');
  });

  it("waits for its record's create, and is sent for a row that is not here", () => {
    const { posts, vote, answer, open, votes } = setUpBoard();
    posts.create({ id: -1, votes: 0 });
    vote(-1);
    vote(99);
    answer('create post -1', { id: 3 });
    expect([open(), votes()]).toEqual(['vote 99, vote 3', '0 0 1']);
  });

  it('sends its input as it was at the call', () => {
    const { notes, attach, answer, request } = setUpBoard();
    const input = { to: 1 };
    notes.create({ id: 5 });
    attach(5, input);
    input.to = 2;
    answer('create note 5', { id: 5 });
    expect(request('attach 5').input.body).toEqual({ to: 1 });
  });

  it('has its row read again if the answer has no record', () => {
    jest.useFakeTimers();
    const { posts, vote, answer } = setUpBoard();
    const fetch = jest.fn((id) => [{ id, votes: 0 }]);
    record(remoteLookup(posts, 'byId', { fetch }).watch(1));
    const counts = [{ id: 1 }, null].map((body) => {
      vote(1);
      answer('vote 1', body);
      jest.advanceTimersByTime(100);
      return fetch.mock.calls.length;
    });
    jest.useRealTimers();
    expect(counts).toEqual([1, 2]);
  });

  it('fails unsent if apply throws, and takes no other change off the screen', async () => {
    const { posts, vote, apply, answer, open, queue, errors, store } = setUpBoard();
    posts.update(1, { title: 'a' });
    vote(1);
    apply.mockImplementation(explode);
    vote(2);
    posts.receive({ id: 1, votes: 4 });
    expect(store.snapshot.posts.get(1)).toEqual({ id: 1, votes: 4, title: 'a' });
    answer('update post 1');
    await Promise.resolve();
    expect([open(), queue()]).toEqual(['', 'vote 1 failed, vote 2 failed']);
    expect(new Set(errors)).toEqual(new Set([boom]));
  });

  it('refuses a bad definition or call', () => {
    const { posts, vote, voteAll } = setUpBoard();
    const options = { apply: () => null, send: () => [] };
    expect(() => remoteAction(posts, 'vote', options)).toThrow('board.posts.vote: name');
    expect(() => remoteAction(posts, 'x', { ...options, send: 1 as never })).toThrow('x: send');
    expect(() => vote(undefined as never)).toThrow('board.posts.vote: id');
    expect(() => voteAll('12' as never)).toThrow('board.posts.voteAll: ids');
  });
});

describe('a bulk action', () => {
  it('is one request, one entry and one emission each way', async () => {
    const { posts, voteAll, answer, store, queue } = setUpBoard({ ids: [1, 2, 3] });
    const seen = record(store.select('posts')).values;
    const { outcome } = voteAll([1, 2, 2, 3]);
    expect(queue()).toBe('voteAll 1,2,3 pending');
    answer('voteAll 1,2,3', [{ id: '2', votes: 9 }, { id: 8 }]);
    const votes = seen.map((rows) =>
      rows
        .toArray()
        .map((row) => row.votes)
        .join(''),
    );
    expect(votes).toEqual(['000', '111', '191']);
    expect(await outcome).toEqual({ status: 'done', value: store.snapshot.posts.toArray() });
    expect(posts.status$.value.pending).toBe(0);
  });

  it('goes after the earlier changes of all its records, and before their later ones', () => {
    const { posts, voteAll, answer, open } = setUpBoard({ ids: [1, 2, 3] });
    posts.update(1, { title: 'a' });
    voteAll([1, 2]);
    voteAll([3, 2]);
    posts.remove(3);
    const order: string[] = [];
    while (open()) answer(order[order.push(open()) - 1]);
    expect(order).toEqual(['update post 1', 'voteAll 1,2', 'voteAll 3,2', 'remove post 3']);
  });

  it('fails whole, also at a 404, and loses only a record that is removed', () => {
    const { posts, voteAll, answer, refuse, votes, open } = setUpBoard();
    voteAll([1, 2]);
    refuse('voteAll 1,2', 404);
    expect([votes(), posts.statusOf(2).value.error]).toEqual(['0 0', { status: 404 }]);
    posts.remove(1);
    answer('remove post 1');
    posts.failed$.value[0].retry();
    expect(open()).toBe('voteAll 2');
  });

  it("fails unsent with any record's create, and is retried with them all", () => {
    const { posts, voteAll, answer, refuse, queue, open } = setUpBoard();
    [-1, -2].forEach((id) => posts.create({ id }));
    voteAll([1, -1, -2]);
    refuse('create post -1');
    refuse('create post -2');
    posts.failed$.value[0].retry();
    answer('create post -1', { id: 3 });
    expect(queue()).toBe('create -2 failed, voteAll 1,3,-2 failed');
    posts.failed$.value[1].retry();
    answer('create post -2', { id: 4 });
    expect(open()).toBe('voteAll 1,3,4');
  });

  it("stays for its other records when one's create is discarded", () => {
    const { posts, voteAll, open } = setUpBoard();
    posts.create({ id: -1 });
    voteAll([-1, 2]);
    posts.queue$.value[0].discard();
    expect(open()).toBe('voteAll 2');
  });

  it('sends nothing for no ids', async () => {
    const { voteAll, api } = setUpBoard();
    expect([await voteAll([]).outcome, api.calls]).toEqual([{ status: 'done', value: [] }, []]);
  });
});

it('lists each change under a key of its own, which outlasts a retry that fails again', () => {
  const { posts, vote, refuse } = setUpBoard();
  const keys = () => posts.queue$.value.map(({ key }) => key);
  vote(1);
  vote(1);
  const [first, second] = keys();
  refuse('vote 1');
  refuse('vote 1');
  posts.failed$.value[0].retry();
  refuse('vote 1');
  expect(first).not.toBe(second);
  expect(keys()).toEqual([second, first]);
});
