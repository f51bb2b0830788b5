import { resetStore } from 'ngx-sluice';
import { item, items, setUpRemote } from './spec-support/set-up-remote';

function loaded(query: unknown = { page: 1 }, text = 'x y') {
  const remote = setUpRemote('');
  const bring = (rows: string) => remote.pages.open[0].answer(items(rows));
  remote.load(query);
  bring(text);
  /** The answer is lost, and the user retries. */
  const lose = (line: string) => (
    remote.refuse(line, { status: 0 }),
    remote.failed$.value[0].retry()
  );
  return { ...remote, bring, lose, queries: () => remote.pages.calls.map(({ input }) => input) };
}

describe('a load of another query', () => {
  it('keeps no row for having been edited meanwhile', () => {
    const { update, load, answer, bring, shown, queries } = loaded();
    update('x', { a: 1 });
    load({ page: 2 });
    load({ page: 2 });
    answer('update x');
    bring('z w');
    expect([shown(), queries().length]).toEqual(['z w', 3]);
  });

  it('is not one that is merely equal, whose edited row may have come to match', () => {
    const { update, create, load, answer, bring, shown, queries } = loaded();
    update('x', { a: 1 });
    create(item('n'));
    load({ page: 1 });
    answer('update x');
    answer('create n', { id: '9' });
    bring('y');
    expect([shown(), queries().length]).toEqual(['y x:1:0 9', 2]);
  });

  it.each(['before', 'after'])('is repeated if a create is answered %s it', async (when) => {
    const { create, load, answer, bring, shown, queries } = loaded('ann');
    create(item('n'));
    const { outcome } = load('bob');
    if (when === 'after') bring('z');
    answer('create n', { id: '9' });
    if (when === 'before') bring('z');
    bring('z');
    expect([shown(), queries(), (await outcome).status]).toEqual([
      'z',
      ['ann', 'bob', 'bob'],
      'done',
    ]);
  });

  it('keeps a row that was created for it', () => {
    const { create, load, answer, bring, shown, queries } = loaded('ann');
    load('bob');
    create(item('n'));
    answer('create n', { id: '9' });
    bring('z');
    expect([shown(), queries()]).toEqual(['z 9', ['ann', 'bob']]);
  });
});

describe('the answer to a change in doubt', () => {
  it('is merged whole if nothing has been read since', () => {
    const { update, lose, answer, shown } = loaded();
    update('x', { a: 1 });
    lose('update x');
    answer('update x', item('x:A:B'));
    expect(shown()).toBe('x:A:B y');
  });

  it.each([
    ['a load', ({ load, bring }) => (load({ page: 1 }), bring('x:1:theirs y'))],
    ['a push', ({ receive }) => receive(item('x:1:theirs'))],
  ])("sets only the change's fields after %s", (_, read) => {
    const remote = loaded();
    remote.update('x', { a: 1 });
    remote.refuse('update x', { status: 504 });
    read(remote);
    remote.failed$.value[0].retry();
    remote.answer('update x', item('x:A:old'));
    expect(remote.shown()).toBe('x:A:theirs y');
  });

  it('has the rows loaded once, when the queue has drained', () => {
    const { create, update, lose, answer, bring, shown, queries } = loaded('q');
    create(item('n'));
    update('x', { a: 1 });
    update('y', { a: 1 });
    ['create n', 'update x'].forEach(lose);
    answer('create n', { id: '9' });
    answer('update x');
    expect(queries()).toEqual(['q']);
    answer('update y');
    bring('x:theirs y:1');
    update('y', { a: 2 });
    answer('update y');
    expect([shown(), queries()]).toEqual(['x:theirs:0 y:2:0', ['q', 'q']]);
  });

  it('has the pages of loadMore loaded too, after those that are open, and drops no row meanwhile', async () => {
    const { update, loadMore, lose, answer, bring, shown, queries } = loaded(1);
    for (const [page, text] of [
      [2, 'z'],
      ['nothing new', 'z'],
    ] as const) {
      loadMore(page);
      bring(text);
    }
    const { outcome } = loadMore(3);
    update('x', { a: 1 });
    lose('update x');
    answer('update x');
    bring('w');
    bring('x:1');
    expect([shown(), (await outcome).status]).toEqual(['x:1:0 y z w', 'done']);
    bring('z');
    bring('w');
    expect([shown(), queries()]).toEqual(['x:1:0 z w', [1, 2, 'nothing new', 3, 1, 2, 3]]);
  });

  it.each([
    ['a later load', ({ load, bring }) => (load('later'), bring('x')), ['q', 'q', 'later']],
    ['a reset', ({ store }) => resetStore(store), ['q', 'q']],
  ])('needs no load of its own after %s', (_, next, expected) => {
    const remote = loaded('q');
    remote.load('q');
    remote.update('x', { a: 1 });
    remote.lose('update x');
    remote.answer('update x');
    next(remote);
    expect(remote.queries()).toEqual(expected);
  });
});

it('keeps the identity of a row whose sets and maps come back equal', () => {
  const { store, receive } = setUpRemote('');
  const row = (tag: string) => ({ id: 'x', a: new Set([tag]), b: new Map([[1, { at: 2 }]]) });
  const [first, same, other] = ['red', 'red', 'blue'].map(
    (tag) => (receive(row(tag)), store.snapshot.rows.get('x')),
  );
  expect([same === first, other === first]).toEqual([true, false]);
});
