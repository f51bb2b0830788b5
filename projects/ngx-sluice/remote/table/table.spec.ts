import { item, items, setUpRemote } from '../spec-support/set-up-remote';

const at = (v: number, text: string) => ({ ...item(text), v });
const versioned = () => setUpRemote('', { versionOf: ({ v }) => v });

describe('a create of a row that is there already', () => {
  it('replaces its fields, as an update does', () => {
    const { create, receive, answer, confirmed } = setUpRemote('x:1:1 y:1:1');
    create({ id: 'x', a: 'sent' });
    create({ id: 'y', a: 'sent' });
    receive(item('y:pushed:pushed'));
    answer('create x', { id: 'x', b: 'answered' });
    answer('create y', { id: 'y', b: 'answered' });
    expect(confirmed()).toBe('x:sent:answered y:sent:pushed');
  });

  it.each([
    [1, 'n:pushed:0'],
    [2, 'n:pushed:0'],
    [3, 'n:answered:0'],
  ])('goes by the version %d of its answer, if a push made the row', (v, expected) => {
    const { create, receive, answer, confirmed } = versioned();
    create(item('n:sent'));
    receive(at(2, 'n:pushed'));
    answer('create n', at(v, 'n:answered'));
    expect(confirmed()).toBe(expected);
  });

  it('outlasts a removal that a push has followed', () => {
    const { create, receive, receiveRemoval, answer, store } = setUpRemote('');
    create({ id: 'n', v: 1 });
    receiveRemoval('n');
    receive(item('n'));
    answer('create n');
    expect(store.snapshot.rows.toArray()).toEqual([{ ...item('n'), v: 1 }]);
  });
});

it.each([['Created'], [{ ok: true, b: 'receipt' }], [{ id: {}, b: 'receipt' }]])(
  'does not merge the answer %p, which has no id, into a new row',
  (body) => {
    const { create, answer, store } = setUpRemote('');
    create(item('n'));
    answer('create n', body);
    expect(store.snapshot.rows.toArray()).toEqual([item('n')]);
  },
);

it.each([
  [1, 'x:pushed:pushed'],
  [2, 'x:answered:pushed'],
  [3, 'x:answered:answered'],
])("sets what an update's answer of version %d can vouch for", (v, expected) => {
  const { update, receive, answer, confirmed } = versioned();
  receive(at(1, 'x'));
  update('x', { a: 'sent' });
  receive(at(2, 'x:pushed:pushed'));
  answer('update x', at(v, 'x:answered:answered'));
  expect(confirmed()).toBe(expected);
});

it('takes a push of the same version, and a row that can be iterated as one row', () => {
  const { receive, shown } = versioned();
  receive([at(1, 'x:1'), at(1, 'x:2')]);
  receive({ ...at(1, 'y'), [Symbol.iterator]: () => [].values() });
  expect(shown()).toBe('x:2:0 y');
});

it("keeps a row's identity when its change is confirmed, and its id when that was temporary", () => {
  const { store, create, update, answer, confirmed } = setUpRemote('');
  create(item('n'));
  update('n', item('n:1'));
  answer('create n', { id: '9' });
  const row = store.snapshot.rows.get('9');
  answer('update 9');
  expect([confirmed(), store.snapshot.rows.get('9') === row]).toEqual(['9:1:0', true]);
});

it('hides a pending update of a row that is gone, and shows it when the row returns', () => {
  const { update, receive, receiveRemoval, shown } = setUpRemote();
  update('x', { a: 1 });
  receiveRemoval('x');
  expect(shown()).toBe('y');
  receive(item('x:0:2'));
  expect(shown()).toBe('y x:1:2');
});

it('emits nothing for a pending change that changes nothing', () => {
  const { store, update } = setUpRemote();
  const { snapshot } = store;
  update('gone', { a: 1 });
  expect(store.snapshot).toBe(snapshot);
});

describe('a load', () => {
  function loading() {
    const remote = versioned();
    remote.receive(at(1, 'x'));
    remote.load();
    const end = (...rows) => (remote.pages.calls[0].answer(rows), remote.shown());
    return { ...remote, end };
  }

  it('takes a row of the same version as the known one', () => {
    expect(loading().end(at(1, 'x:1'))).toBe('x:1:0');
  });

  it('keeps the fields of several answers, and takes the rest', () => {
    const { update, answer, end } = loading();
    for (const changes of [{ a: 1 }, { b: 1 }]) {
      update('x', changes);
      answer('update x');
    }
    expect(end(at(2, 'x:old:old'))).toBe('x:1:1');
  });

  it('lets a higher version beat an edit that an answer with a version has followed', () => {
    const { update, answer, end } = loading();
    update('x', { a: 1 });
    answer('update x');
    update('x', { b: 1 });
    answer('update x', at(2, 'x:1:1'));
    expect(end(at(3, 'x:3:3'))).toBe('x:3:3');
  });

  it('keeps an edit with no version through a push and a higher version', () => {
    const { update, answer, receive, end } = loading();
    update('x', { a: 'mine' });
    answer('update x');
    receive(at(2, 'x:mine'));
    expect(end(at(3, 'x:0:theirs'))).toBe('x:mine:theirs');
  });

  it('keeps a pushed row through a later edit, and a removal through a late answer', () => {
    const { update, answer, receive, receiveRemoval, end } = loading();
    receive([at(1, 'x:pushed'), at(1, 'y')]);
    update('x', { b: 1 });
    update('y', { b: 1 });
    receiveRemoval('y');
    answer('update x');
    answer('update y');
    expect(end(at(1, 'x'), at(1, 'y'))).toBe('x:pushed:1');
  });

  it('shows a record that was removed and made again as it was made', () => {
    const { create, remove, answer, end } = loading();
    remove('x');
    create(item('x:new'));
    answer('remove x');
    answer('create x');
    expect(end(at(1, 'x:old'))).toBe('x:new:0');
  });

  it('removes rows at the end, and takes a new order', () => {
    const { load, pages, shown } = setUpRemote('x y z w');
    const after = (text: string) => (load(), pages.calls.at(-1)!.answer(items(text)), shown());
    expect([after('x y z'), after('x z y')]).toEqual(['x y z', 'x z y']);
  });

  it('does not bring back a row that was removed after its page, nor one that the store dropped', () => {
    const { store, load, receive, receiveRemoval, pages, shown, errors } = setUpRemote('gone');
    load();
    pages.calls[0].emit(items('x y'));
    receiveRemoval('x');
    receive(item('z:pushed'));
    store.patchState(({ rows }) => ({ rows: rows.remove('z') }));
    pages.calls[0].answer(items('z'));
    expect([shown(), errors]).toEqual(['y z', []]);
  });
});
