import { record } from 'ngx-sluice/testing';
import { NEVER, of } from 'rxjs';
import { explode } from '../spec-support/owner';
import { remoteAction } from './index';
import { OPEN, setUpDesk, ticket, tickets } from './spec-support/set-up-desk';

// How a result is corrected between two reads, and when that calls for the second.

const CLOSED = { status: 'closed', page: 1 };
const SECOND = { ...OPEN, page: 2 };
const closed = (id: number) => ticket(id, { status: 'closed' });

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

describe('new rows', () => {
  it.each([
    ['go to the end of a whole answer, in call order', {}, '1 -1 -2 -3'],
    ['are left out if it has a next page', { next: 'b' }, '1'],
    ['are left out if it says that there is more', { hasMore: true }, '1'],
  ])('%s', (_, rest, text) => {
    const { watch, page, remote } = setUpDesk();
    const open = watch();
    page({ rows: tickets(1), ...rest });
    for (const id of [-1, -2, -3]) remote.create(ticket(id));
    expect(open.text()).toBe(text);
  });

  it('go to the end after the last page, whatever the total says', () => {
    const { watch, page, list, remote } = setUpDesk();
    const open = watch();
    page({ rows: tickets(1), total: 5, next: 'b' });
    list.loadMore(OPEN);
    page({ rows: tickets(2), total: 5 });
    remote.create(ticket(-1));
    expect(open.text()).toBe('1 2 -1 of 6');
  });

  it('show their own edits', () => {
    const { watch, remote } = setUpDesk();
    const open = watch(OPEN, tickets(1));
    remote.create(ticket(-1));
    remote.update(-1, { title: 'edited' });
    expect(open.state().value!.rows.map(({ title }) => title)).toEqual(['t1', 'edited']);
  });

  it("stay in a result although another query's read has brought them first", () => {
    const { watch, remote, confirm } = setUpDesk();
    const open = watch(OPEN, tickets(1), 1);
    remote.create(ticket(-1, { title: 'new' }));
    watch(SECOND, [ticket(7, { title: 'new' })]);
    expect(open.text()).toBe('1 -1 of 2');
    confirm(ticket(7, { title: 'new' }));
    expect(open.text()).toBe('1 7 of 2');
  });

  it("show in the server's place, and count once, where the result has no place for them", () => {
    const { watch, remote } = setUpDesk({ query: { where: undefined } });
    remote.create(ticket(-1, { title: 'new' }));
    expect(watch(OPEN, [ticket(7, { title: 'new' }), ticket(1)], 9).text()).toBe('7 1 of 9');
  });
});

describe('a later page', () => {
  function afterFirstPage() {
    const desk = setUpDesk();
    const open = desk.watch();
    desk.page({ rows: tickets(1, 2), total: 5, next: 'b' });
    desk.list.loadMore(OPEN);
    return { ...desk, open };
  }

  it('brings the newer total', () => {
    const { open, page } = afterFirstPage();
    page({ rows: tickets(3), total: 8, next: 'c' });
    expect(open.text()).toBe('1 2 3 of 8');
  });

  it('does not bring a total that has a change in it which the result has counted', () => {
    const { open, page, remote, confirm } = afterFirstPage();
    remote.update(1, { status: 'closed' });
    confirm();
    page({ rows: tickets(3), total: 4, next: 'c' });
    expect(open.text()).toBe('2 3 of 4');
  });

  it('leaves it open whether a pushed row is new, as the pages are of different moments', () => {
    const { open, page, remote } = afterFirstPage();
    page({ rows: tickets(3), total: 3 });
    remote.receive(ticket(9));
    expect(open.text()).toBe('1 2 3 of 3');
  });

  it('does not hold a row for ever by listing it again', async () => {
    const { open, page, ids } = afterFirstPage();
    page({ rows: tickets(2, 3) });
    open.stop();
    await jest.advanceTimersByTimeAsync(3600_000);
    expect(ids()).toBe('');
  });
});

it.each(['open', 'closed'])('moves no row if `where` throws just for the %s one', (status) => {
  const where = (row) => (row.status === status ? explode() : row.status === 'open');
  const { watch, remote } = setUpDesk({ query: { where } });
  const open = watch(OPEN, tickets(1, 2), 5);
  remote.update(1, { status: 'closed' });
  expect(open.text()).toBe('1 2 of 5');
});

describe('refetchAfter', () => {
  function setUp() {
    const refetchAfter = jest.fn().mockReturnValue(false);
    const desk = setUpDesk({ query: { refetchAfter } });
    desk.watch(OPEN, tickets(1, 2), 9);
    const isReadAgain = () => (jest.advanceTimersByTime(2000), desk.pages.calls.length > 1);
    return { ...desk, isReadAgain, asked: () => refetchAfter.mock.calls.map(([change]) => change) };
  }

  it("is given an update's fields, also those that it left as they were", () => {
    const { remote, confirm, asked, isReadAgain } = setUp();
    remote.update(1, { title: 't1' });
    confirm();
    expect(isReadAgain()).toBe(false);
    expect(asked()).toStrictEqual([{ kind: 'update', id: 1, input: { title: 't1' } }]);
  });

  it('is given the fields that a push has altered', () => {
    const { remote, asked } = setUp();
    remote.receive(ticket(1, { title: 'pushed' }));
    expect(asked()).toEqual([{ kind: 'update', id: 1, input: { title: 'pushed' } }]);
  });

  it('is given an action', () => {
    const { remote, asked } = setUp();
    remoteAction(remote, 'pin', { apply: () => ({ body: 'x' }), send: () => of(null) })(1, 'top');
    expect(asked()).toMatchObject([{ id: 1, action: { name: 'pin', input: 'top' } }]);
  });

  it('cannot rule out the read after a change that may have been carried out', () => {
    const { remote, refuse, isReadAgain } = setUp();
    remote.update(1, { title: 'x' });
    refuse(504);
    expect(isReadAgain()).toBe(true);
  });

  it('rules out the read after a later read has altered a row with a pending change', () => {
    const { remote, detail, found, byId, pages } = setUp();
    remoteAction(remote, 'pin', { apply: () => ({ body: 'x' }), send: () => NEVER })(1, 'top');
    detail(1);
    byId.invalidate(1);
    found(ticket(1, { title: 'read' }));
    jest.advanceTimersByTime(2000);
    expect(pages.calls).toHaveLength(1);
  });
});

describe('a push of a row that a page does not list', () => {
  /** Row 5 is known from another query, whose read ends `before` or `after` this page's. */
  function isReadAfter(known, when: 'before' | 'after', pushed) {
    const { watch, remote, pages } = setUpDesk();
    if (when === 'before') watch(CLOSED, [known], 9);
    watch(OPEN, tickets(1), 9);
    if (when === 'after') watch(CLOSED, [known], 9);
    remote.receive({ ...pushed, title: 'pushed' });
    jest.advanceTimersByTime(2000);
    return pages.calls.filter(({ input }) => input.params.status === 'open').length > 1;
  }

  it.each([
    ['is no concern of it if it was outside and stays so', closed(5), 'before', closed(5), false],
    ['is one if a later read may have hidden its leaving', closed(5), 'after', closed(5), true],
    ['is one if it matches', ticket(5), 'before', ticket(5), true],
  ] as const)('%s', (_, known, when, pushed, isRead) => {
    expect(isReadAfter(known, when, pushed)).toBe(isRead);
  });
});

it('reads again after a push of a row that it lists although `where` disagrees', () => {
  const { watch, remote, pages } = setUpDesk();
  watch(OPEN, [closed(1)], 1);
  remote.receive({ ...closed(1), title: 'pushed' });
  jest.advanceTimersByTime(2000);
  expect(pages.calls).toHaveLength(2);
});

it('shows a pending change in a result that has missed more than is remembered', () => {
  const { watch, remote } = setUpDesk();
  watch(OPEN, tickets(1, 2), 2).stop();
  remote.create(ticket(-1));
  for (let count = 0; count < 21_000; count++) remote.receive(ticket(2, { v: count }));
  expect(watch().text()).toBe('1 2 -1 of 3');
});

describe('the users of one key', () => {
  it('each hear of edits until they themselves leave', () => {
    const { watch, remote } = setUpDesk();
    const [leaving, staying] = [watch(OPEN, tickets(1, 2)), watch()];
    leaving.stop();
    remote.remove(1);
    expect(staying.text()).toBe('2');
  });

  it('share an open read that is recent enough', () => {
    const { watch, list, page, pages } = setUpDesk();
    watch();
    const reader = record(list.get(OPEN));
    page({ rows: tickets(1) });
    expect([reader.values.length, pages.calls.length]).toEqual([1, 1]);
  });

  it('get a second read if a change is confirmed during a slow first one', async () => {
    const { watch, remote, confirm, page, pages } = setUpDesk();
    watch(SECOND, tickets(3), 9).stop();
    watch();
    remote.update(3, { title: 'x' });
    confirm();
    await jest.advanceTimersByTimeAsync(5000);
    page({ rows: tickets(1), total: 9 });
    await jest.advanceTimersByTimeAsync(2000);
    expect(pages.open).toHaveLength(1);
  });
});
