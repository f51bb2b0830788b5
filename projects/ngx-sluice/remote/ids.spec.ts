import { resetStore } from 'ngx-sluice';
import { record } from 'ngx-sluice/testing';
import { expectError } from '../spec-support/expect-error';
import { temporaryId } from './index';
import { item, setUpRemote } from './spec-support/set-up-remote';

describe.each([
  [7, '7'],
  ['7', 7],
] as string[][])('row %p, named as %p,', (own, other) => {
  function setUp(rows = [{ id: own, a: 0 }]) {
    const remote = setUpRemote('');
    remote.receive(rows);
    return { ...remote, rows: () => remote.store.snapshot.rows.toArray() };
  }

  it('is updated, and has its status and id', () => {
    const { update, answer, rows, statusOf, idOf } = setUp();
    const statuses = record(statusOf(other));
    update(other, { id: other, a: 1 });
    expect([rows(), idOf(other).value]).toEqual([[{ id: own, a: 1 }], own]);
    answer('update 7', { id: other, b: 2 });
    expect([rows(), statuses.values.map(({ pending }) => pending)]).toEqual([
      [{ id: own, a: 1, b: 2 }],
      [0, 1, 0],
    ]);
  });

  it('is removed and received', () => {
    const { remove, receive, receiveRemoval, queue$, rows } = setUp();
    remove(other);
    expect([rows(), queue$.value[0].id]).toEqual([[], own]);
    queue$.value[0].discard();
    receive({ id: other, a: 1 });
    expect(rows()).toEqual([{ id: own, a: 1 }]);
    receiveRemoval(other);
    expect(rows()).toEqual([]);
  });

  it("is joined by a create's answer", () => {
    const { create, answer, rows } = setUp();
    create({ id: 'n', b: 1 });
    answer('create n', { id: other });
    expect(rows()).toEqual([{ id: own, a: 0, b: 1 }]);
  });

  it.each(['load', 'loadMore'])(
    "takes the server's spelling from a %s, with its changes",
    (kind) => {
      const remote = setUp();
      remote[kind]();
      remote.update(own, { a: 1 });
      remote.update(own, { b: 1 });
      remote.answer('update 7');
      remote.pages.calls[0].answer([{ id: other, a: 0, v: 1 }]);
      expect(remote.rows()).toEqual([{ id: other, a: 1, b: 1, v: 1 }]);
      remote.answer('update 7');
      expect([remote.rows(), remote.queue()]).toEqual([[{ id: other, a: 1, b: 1, v: 1 }], '']);
    },
  );

  it('gets the changes and removals that came before it', () => {
    const { update, load, receiveRemoval, pages, rows, idOf } = setUp([]);
    const ids = record(idOf(other));
    load();
    update(other, { a: 1 });
    receiveRemoval('8');
    pages.calls[0].answer([{ id: own }, { id: 8 }]);
    expect([rows(), ids.values]).toEqual([[{ id: own, a: 1 }], [other, own]]);
  });

  it('is left alone if the other is a row too', () => {
    const { update, rows, statusOf } = setUp([own, other].map((id) => ({ id, a: 0 })));
    update(other, { a: 1 });
    expect([rows().map(({ a }) => a), statusOf(own).value.pending]).toEqual([[0, 1], 0]);
  });
});

it.each(['07', '7.0', ' 7', ''])('does not take %p for a number', (id) => {
  const { receive, store } = setUpRemote('');
  receive([{ id: 7 }, { id: 0 }] as never);
  receive({ id });
  expect(store.snapshot.rows.size).toBe(3);
});

it('follows a temporary number that a route spells as text', () => {
  const { create, update, answer, idOf, open } = setUpRemote('');
  create({ id: -5 } as never);
  answer('create -5', { id: 9 });
  update('-5', { a: 1 });
  expect([idOf('-5').value, open()]).toEqual([9, 'update 9']);
});

describe('a create under the id of a pending create', () => {
  it('fails with the changes behind it, and can be retried as a record of its own', () => {
    const { create, update, answer, shown, queue, failed$, errors, open } = setUpRemote('');
    create(item('n:bread'));
    update('n', { b: 1 });
    create(item('n:eggs'));
    update('n', { a: 'six' });
    failed$.value[0].retry();
    expect([shown(), errors.slice(0, 2)]).toMatchObject([
      'n:bread:1',
      [{ code: 'SLUICE097' }, { code: 'SLUICE092' }],
    ]);

    answer('create n', { id: '1' });
    answer('update 1');
    expect([queue(), open()]).toEqual(['create n failed, update n failed', '']);
    failed$.value[0].retry();
    answer('create n', { id: '2' });
    answer('update 2');
    expect([shown(), queue()]).toEqual(['1:bread:1 2:six:0', '']);
  });

  it.each([true, false])(
    'holds nothing up if it is the same item, as after a double click: %#',
    (isDismissed) => {
      const { create, update, answer, shown, queue, failed$ } = setUpRemote('');
      create(item('n'));
      create(item('n'));
      update('n', { a: 1 });
      expect(queue()).toBe('create n pending, create n failed, update n pending');
      if (isDismissed) failed$.value[0].discard();
      answer('create n', { id: '1' });
      expect([shown(), queue()]).toEqual(['1:1:0', 'update 1 pending']);
    },
  );

  it('is fine after a removal', () => {
    const { create, remove, failed$ } = setUpRemote('');
    create(item('n'));
    remove('n');
    create(item('n:2'));
    expect(failed$.value).toEqual([]);
  });

  it('names its cause', () =>
    expectError(
      () => {
        const { create, errors } = setUpRemote('');
        for (const text of ['n:1', 'n:2']) create(item(text));
        return errors[0];
      },
      'SLUICE097: shop.rows.create: id n',
      'temporaryId()',
    ));
});

describe('a removed row, with versions,', () => {
  const at = (v: number, text = 'x') => ({ ...item(text), v });
  function setUp() {
    const remote = setUpRemote('', { versionOf: ({ v }) => v });
    remote.receive(at(1));
    remote.update('x', { a: 1 });
    const shownAfter = (...versions) =>
      versions.map((v) => (remote.receive(at(v)), remote.shown()));
    return { ...remote, shownAfter };
  }

  it.each([at(2), null])(
    'stays gone through the echo of an update that was answered %j',
    (body) => {
      const { remove, answer, shownAfter } = setUp();
      remove('x');
      answer('update x', body);
      answer('remove x');
      expect(shownAfter(1, 2, 3)).toEqual(['', '', 'x']);
    },
  );

  it('stays gone if a pushed removal overtook that answer, or is told twice', () => {
    const { receiveRemoval, answer, shownAfter } = setUp();
    receiveRemoval('x');
    answer('update x', at(2));
    receiveRemoval('x');
    expect(shownAfter(2, 3)).toEqual(['', 'x']);
  });

  it('returns with a later load, as a server may use its id again', () => {
    const { receiveRemoval, load, pages, confirmed } = setUp();
    receiveRemoval('x');
    load();
    pages.calls[0].answer([at(1)]);
    expect(confirmed()).toBe('x');
  });

  it.each([
    ['a reset', ({ store }) => resetStore(store), 'x'],
    ['9,999 other removals', ({ receiveRemoval }) => receiveRemoval(Array(9_999).keys()), ''],
    ['20,000', ({ receiveRemoval }) => receiveRemoval(Array(20_000).keys()), 'x'],
  ])('is remembered or forgotten after %s', (_, pass, expected) => {
    const remote = setUp();
    remote.receiveRemoval('x');
    pass(remote);
    remote.receive(at(1));
    expect(remote.confirmed()).toBe(expected);
  });
});

describe('temporaryId', () => {
  it('makes strings and negative integers that differ, without randomUUID', () => {
    const [texts, numbers] = [temporaryId, () => temporaryId('number')].map((make) =>
      Array.from({ length: 2000 }, () => make()),
    );
    expect(new Set([...texts, ...numbers]).size).toBe(4000);
    expect(
      texts.filter(
        (id) => !/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-a[\da-f]{3}-[\da-f]{12}$/.test(`${id}`),
      ),
    ).toEqual([]);
    expect(numbers.filter((id) => !Number.isSafeInteger(id) || +id >= 0)).toEqual([]);
  });

  it('names a bad type', () =>
    expectError(() => temporaryId('uuid' as never), 'SLUICE007: temporaryId: type', "'number'"));
});
