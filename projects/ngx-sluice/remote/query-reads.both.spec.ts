import { HttpHeaders, HttpResponse } from '@angular/common/http';
import { resetStore } from 'ngx-sluice';
import { controlledRequests, record } from 'ngx-sluice/testing';
import { map, of, Subject, timer } from 'rxjs';
import { boom } from '../spec-support/owner';
import { remoteLookup, remoteQuery } from './index';
import { OPEN, setUpDesk, ticket, tickets } from './spec-support/set-up-desk';

const SECOND = { ...OPEN, page: 2 };

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

describe('requests', () => {
  it('are shared, aborted when the last user leaves, and spared while the result is fresh', () => {
    const { watch, list, pages, page } = setUpDesk();
    watch().stop();
    expect(pages.calls[0].input.signal.aborted).toBe(true);
    const [first, second] = [record(list.get(OPEN)), record(list.get({ page: 1, status: 'open' }))];
    page(tickets(1));
    expect([first.values, first.completed]).toEqual([second.values, true]);
    expect([watch().text(), pages.calls.length]).toEqual(['1', 2]);
    expect(pages.calls[1].input.signal.aborted).toBe(false);
    jest.advanceTimersByTime(60_000);
    expect(watch().state().loading).toBe(true);
  });

  it("take the collection's timeout and retry", () => {
    const { watch, pages } = setUpDesk({ collection: { timeout: 50, retry: 1 } });
    const open = watch();
    jest.advanceTimersByTime(100);
    expect([pages.calls.length, open.state().error]).toMatchObject([2, { name: 'TimeoutError' }]);
  });

  it('may answer at once, or go on answering', () => {
    const stream = new Subject();
    expect(setUpDesk({ query: { fetch: () => of(tickets(1)) } }).watch().values).toHaveLength(1);
    const { watch, remote, confirm } = setUpDesk({ query: { fetch: () => stream } });
    const open = watch();
    stream.next(tickets(1));
    remote.update(1, { title: 'mine' });
    confirm();
    stream.next([ticket(1, { title: 'theirs' }), ticket(2)]);
    expect(open.state().value!.rows.map(({ title }) => title)).toEqual(['theirs', 't2']);
  });

  it('read a total from X-Total-Count', () => {
    const { watch, page } = setUpDesk();
    const open = watch();
    page(
      new HttpResponse({ body: tickets(1), headers: new HttpHeaders({ 'X-Total-Count': '12' }) }),
    );
    expect(open.text()).toBe('1 of 12');
  });

  it.each(['', '-1', '1.5', '12 rows', 'about 12'])('ignore an X-Total-Count of %p', (count) => {
    const { watch, page } = setUpDesk();
    const open = watch();
    page(
      new HttpResponse({ body: tickets(1), headers: new HttpHeaders({ 'X-Total-Count': count }) }),
    );
    expect(open.state().value).toMatchObject({ rows: tickets(1), total: undefined });
  });

  it('take a total of 0', () => {
    expect(setUpDesk().watch(OPEN, [], 0).state().value).toMatchObject({ rows: [], total: 0 });
  });

  it('take a total that is given in digits', () => {
    expect(
      setUpDesk()
        .watch(OPEN, tickets(1), '12' as never)
        .state().value!.total,
    ).toBe(12);
  });

  it.each([
    [{ items: [], count: 0 }, 'has no list in "rows" (it has: items,count)'],
    [{ rows: [], total: 'many' }, 'has a total that is no count (string many)'],
    [{ rows: [], total: NaN }, 'has a total that is no count (number NaN)'],
    [{ rows: [], total: -1 }, 'has a total that is no count (number -1)'],
    [{ rows: [], total: 1.5 }, 'has a total that is no count (number 1.5)'],
    [{ rows: [], total: '+1' }, 'has a total that is no count (string +1)'],
    [{ rows: [], total: '1e3' }, 'has a total that is no count (string 1e3)'],
    [{ rows: [], total: [7] }, 'has a total that is no count (object 7)'],
    [7, 'is a number'],
    [{ rows: [{ _id: 1 }] }, 'has a row with no "id"'],
    [null, 'is null or empty'],
    ['<!doctype html>', 'is HTML'],
    ['[{"id":', 'is invalid JSON'],
  ])('name the fault of %j, and keep the rows', (answer, fault) => {
    const { watch, list, page } = setUpDesk();
    const open = watch(OPEN, tickets(1), 1);
    list.invalidate();
    page(answer);
    expect((open.state().error as Error).message).toContain(`desk.rows.list: page ${fault}`);
    expect([open.text(), open.state().loading]).toEqual(['1 of 1', false]);
  });
});

describe('reading again', () => {
  it('follows a confirmed change after 100 ms, for the watched results alone', () => {
    const { watch, remote, confirm, pages } = setUpDesk();
    watch(SECOND, tickets(2)).stop();
    watch(OPEN, tickets(1));
    remote.update(1, { title: 'z' });
    jest.advanceTimersByTime(5000);
    confirm();
    jest.advanceTimersByTime(99);
    expect(pages.open).toEqual([]);
    jest.advanceTimersByTime(1);
    expect(pages.open.map(({ input }) => input.params)).toEqual([OPEN]);
  });

  it('costs one read for 100 quick edits', () => {
    const { watch, remote, pages } = setUpDesk({ collection: { update: () => timer(15) } });
    watch(OPEN, tickets(1));
    for (let n = 0; n < 100; n++) remote.update(1, { title: `${n}` });
    jest.advanceTimersByTime(10_000);
    expect(pages.calls.length).toBe(2);
  });

  it('starts within 2 s of a stream of pushes', () => {
    const { watch, remote, pages } = setUpDesk();
    watch(OPEN, tickets(1), 9);
    for (let n = 0; n < 40; n++) {
      expect(pages.open).toEqual([]);
      remote.receive(ticket(100 + n));
      jest.advanceTimersByTime(50);
    }
    expect(pages.open.length).toBe(1);
  });

  it('follows a failure only if the server may have acted', () => {
    const { watch, remote, refuse, pages } = setUpDesk();
    watch(OPEN, tickets(1));
    const counts = [422, 500].map((status) => {
      remote.remove(1);
      refuse(status);
      jest.advanceTimersByTime(100);
      return pages.open.length;
    });
    expect(counts).toEqual([0, 1]);
  });

  it('leaves out what refetchAfter rules out, and pushes that are no concern of the result', () => {
    const refetchAfter = ({ kind, input }) => kind !== 'update' || 'status' in input;
    const { watch, remote, confirm, pages } = setUpDesk({ query: { refetchAfter } });
    remote.receive(ticket(9, { status: 'closed' }));
    watch(OPEN, tickets(1), 5);
    remote.update(1, { title: 'mine' });
    confirm();
    remote.receive([ticket(1, { title: 'theirs' }), ticket(9, { status: 'spam' })]);
    jest.advanceTimersByTime(3000);
    expect(pages.open.length).toBe(0);
    remote.receiveRemoval(77);
    jest.advanceTimersByTime(100);
    expect(pages.open.length).toBe(1);
  });

  it.each([
    ['rows', () => tickets(1), { value: { rows: tickets(1) } }],
    ['an error', () => [][0].rows, { error: expect.any(TypeError) }],
  ])('shows %s although it is invalidated faster than the server answers', (_, answer, state) => {
    const fetch = jest.fn(() => timer(80).pipe(map(answer)));
    const { watch, list } = setUpDesk({ query: { fetch } });
    const open = watch();
    for (let n = 0; n < 3; n++) {
      jest.advanceTimersByTime(50);
      list.invalidate(OPEN);
    }
    expect(open.state()).toMatchObject({ ...state, loading: true });
    jest.advanceTimersByTime(1000);
    expect([fetch.mock.calls.length, open.state().loading]).toEqual([3, false]);
  });

  it('gives a reader no answer to a request that began before its invalidation', () => {
    const { list, page } = setUpDesk();
    const early = record(list.get(OPEN));
    list.invalidate(({ status }) => status === 'open');
    const late = record(list.get(OPEN));
    page(tickets(1));
    page(tickets(2));
    expect([early, late].map(({ values }) => values[0].rows)).toEqual([tickets(1), tickets(2)]);
  });

  it('follows a return of the network, if the result is stale', () => {
    const { watch, pages } = setUpDesk();
    watch();
    pages.open[0].fail(boom);
    window.dispatchEvent(new Event('online'));
    expect(pages.open.length).toBe(1);
  });
});

describe('loadMore', () => {
  function twoPages() {
    const desk = setUpDesk();
    const open = desk.watch();
    desk.page({ rows: tickets(1, 2), total: 6, next: 'b' });
    desk.list.loadMore(OPEN);
    desk.list.loadMore(OPEN);
    desk.page({ rows: tickets(2, 3), total: 6, next: 'c' });
    const cursors = () => desk.pages.calls.map(({ input }) => input.cursor ?? 'a').join('');
    return { ...desk, open, cursors };
  }

  it('appends each page once, and no row twice, until there is no next', () => {
    const { open, list, page, cursors } = twoPages();
    expect([open.text(), open.state().value!.hasMore]).toEqual(['1 2 3 of 6', true]);
    list.loadMore(OPEN);
    page({ rows: tickets(4), next: null });
    list.loadMore(OPEN);
    expect([open.text(), open.state().value!.hasMore, cursors()]).toEqual([
      '1 2 3 4 of 6',
      false,
      'abc',
    ]);
  });

  it.each([
    ['', false],
    [false, false],
    [0, true],
  ])('takes a next of %j to mean that hasMore is %s', (next, hasMore) => {
    const { open, list, page } = twoPages();
    list.loadMore(OPEN);
    page({ rows: tickets(4), next });
    expect(open.state().value!.hasMore).toBe(hasMore);
  });

  it('reads as many pages again, swaps them in at once, and then goes on', () => {
    const { open, list, page, cursors } = twoPages();
    list.invalidate();
    list.loadMore(OPEN);
    page({ rows: [ticket(9), ticket(1, { title: 'z' })], total: 7, next: 'B' });
    expect(open.state().value!.rows).toEqual(tickets(1, 2, 3));
    page({ rows: tickets(2, 3), total: 7, next: 'C' });
    expect([open.text(), cursors()]).toEqual(['9 1 2 3 of 7', 'abaBC']);
  });

  it('keeps the value when a page fails, and can be tried again', () => {
    const { open, list, pages, page } = twoPages();
    list.loadMore(OPEN);
    pages.open[0].fail(boom);
    expect([open.text(), open.state().error]).toEqual(['1 2 3 of 6', boom]);
    list.loadMore(OPEN);
    page({ rows: tickets(4) });
    expect([open.text(), open.state().error]).toEqual(['1 2 3 4 of 6', undefined]);
  });

  it('counts a removal and a create once, although the next page knows of them', () => {
    const { open, list, page, remote, confirm } = twoPages();
    remote.remove(1);
    confirm();
    remote.create(ticket(-1));
    confirm({ id: 7 });
    remote.remove(2);
    confirm();
    list.loadMore(OPEN);
    page({ rows: tickets(4, 5, 6, 7), total: 5 });
    expect(open.text()).toBe('3 4 5 6 7 of 5');
  });
});

describe('holding rows', () => {
  const short = { query: { gcTime: 1000 }, lookup: { gcTime: 1000 } };

  it('lasts as long as a result, a lookup or a change needs them', async () => {
    const { watch, detail, remote, refuse, ids } = setUpDesk(short);
    watch(OPEN, tickets(1, 2, 3, 4)).stop();
    watch(SECOND, tickets(1));
    detail(2);
    remote.update(3, { title: 'z' });
    refuse();
    remote.receive(ticket(9, { status: 'closed' }));
    await jest.advanceTimersByTimeAsync(499);
    expect(ids()).toBe('1 2 3 4 9');
    await jest.advanceTimersByTimeAsync(501);
    expect(ids()).toBe('1 2 3');
    remote.failed$.value[0].discard();
    await jest.advanceTimersByTimeAsync(1000);
    expect(ids()).toBe('1 2');
  });

  it('ends with the result that maxEntries pushes out', async () => {
    const { watch, ids } = setUpDesk({ query: { maxEntries: 2 } });
    for (const page of [1, 2, 3]) watch({ ...OPEN, page }, tickets(page)).stop();
    await Promise.resolve();
    expect(ids()).toBe('2 3');
  });

  it("is shared with load, which keeps its own rows and drops none of a query's", async () => {
    const loads = controlledRequests();
    const { watch, remote, ids } = setUpDesk({ ...short, collection: { load: () => loads(0) } });
    const open = watch(OPEN, tickets(1, 2));
    remote['load']();
    loads.open[0].answer(tickets(2, 3));
    remote.receive(ticket(4));
    expect([ids(), open.text()]).toEqual(['2 3 1 4', '1 2 4']);
    open.stop();
    await jest.advanceTimersByTimeAsync(5000);
    expect(ids()).toBe('2 3 4');
  });

  it('leaves a dropped row one that the server has shown', async () => {
    const { watch, remote, refuse } = setUpDesk(short);
    watch(OPEN, tickets(1)).stop();
    await jest.advanceTimersByTimeAsync(1000);
    const { outcome } = remote.remove(1);
    refuse(404);
    expect((await outcome).status).toBe('done');
  });
});

describe('a reset', () => {
  it('empties the results in one emission, and sends nothing until invalidate', async () => {
    const { watch, detail, store, list, remote, pages, details, page } = setUpDesk();
    const [open, second, one] = [watch(OPEN, tickets(1), 1), watch(SECOND), detail(1)];
    const reader = record(list.get(SECOND));
    resetStore(store);
    expect(open.values.slice(2)).toEqual([{ value: undefined, loading: false, error: undefined }]);
    expect([second.state(), one.state()]).toEqual([open.state(), open.state()]);
    expect([reader.completed, reader.values, pages.calls[1].input.signal.aborted]).toEqual([
      true,
      [],
      true,
    ]);
    remote.receive(ticket(5));
    window.dispatchEvent(new Event('online'));
    await jest.advanceTimersByTimeAsync(5000);
    expect([pages.open, details.open]).toEqual([[], []]);
    list.invalidate(OPEN);
    page(tickets(2));
    expect(open.text()).toBe('2');
  });
});

it("completes its watchers and leaves no timer at the store's end", async () => {
  const { watch, remote, store } = setUpDesk();
  const [open, second] = [watch(OPEN, tickets(1)), watch(SECOND)];
  remote.receive(ticket(2));
  store.destroy();
  await jest.advanceTimersByTimeAsync(0);
  expect([open, second, watch()].map(({ completed }) => completed)).toEqual([true, true, true]);
  expect(jest.getTimerCount()).toBe(0);
});

it.each([
  [{ fetch: undefined }, 'desk.rows.other: fetch'],
  [{ where: 'open' }, 'desk.rows.other: where'],
  [{ partial: 1 }, 'desk.rows.other: partial'],
  [{ timeout: -1 }, 'desk.rows.other: timeout'],
  [{ staleTime: 'long' }, 'desk.rows.other: staleTime'],
  [{ refetchOnFocus: 1 }, 'desk.rows.other: refetchOnFocus'],
])('refuses %j where it is given', (options, message) => {
  const { remote } = setUpDesk();
  for (const make of [remoteQuery, remoteLookup] as (typeof remoteQuery)[])
    expect(() => make(remote, 'other', { fetch: () => [], ...options } as never)).toThrow(message);
});

it('refuses what is no collection, and a name that is taken', () => {
  const [{ remote }, fetch] = [setUpDesk(), () => []];
  expect(() => remoteQuery(undefined as never, 'list', { fetch })).toThrow(
    'remoteQuery: collection',
  );
  expect(() => remoteLookup(remote, 'load', { fetch })).toThrow('remoteLookup: name');
});
