import { HttpErrorResponse, HttpResponse } from '@angular/common/http';
import { batch, resetStore, Store } from 'ngx-sluice';
import { entities, formerIdOf, selectEntity } from 'ngx-sluice/entities';
import { draftOf } from 'ngx-sluice/forms';
import { httpBackoff } from 'ngx-sluice/requests';
import { openSubscriptions, record } from 'ngx-sluice/testing';
import { NEVER, of, TimeoutError } from 'rxjs';
import { survivors } from '../spec-support/garbage';
import { boom, explode } from '../spec-support/owner';
import { remoteCollection } from './index';
import { item, setUpRemote } from './spec-support/set-up-remote';

afterEach(() => jest.useRealTimers());

describe('pending changes', () => {
  it('show field by field, and a failure takes back its own alone, in one emission', async () => {
    const { store, update, refuse, shown, confirmed, errors, queue, statusOf } = setUpRemote();
    const first = update('x', { a: 1 });
    update('x', { b: 2 });
    const row$ = selectEntity(store.select('rows'), 'x');
    const seen = record(store.select(row$, statusOf('x'), (row, status) => [row!.a, status]));
    expect([shown(), confirmed()]).toEqual(['x:1:2 y', 'x y']);

    refuse('update x', boom);
    expect([shown(), errors, queue()]).toEqual([
      'x:0:2 y',
      [boom],
      'update x failed, update x pending',
    ]);
    expect(seen.values).toEqual([
      [1, { pending: 2, error: undefined }],
      ['0', { pending: 1, error: boom }],
    ]);
    expect([await first.outcome, await first.stored]).toEqual([
      { status: 'failed', error: boom },
      false,
    ]);
  });

  it("go out one at a time for a record, beside other records', up to the limit", () => {
    const { create, update, remove, open, answer } = setUpRemote('x y', { concurrency: 2 });
    create(item('n'));
    update('n', { a: 1 });
    remove('n');
    update('x', { a: 1 });
    update('y', { a: 1 });
    const steps = ['create n', 'update n', 'update x'].map((line) => (answer(line), open()));
    expect(steps).toEqual(['update x, update n', 'update x, remove n', 'remove n, update y']);
  });

  it('go out in call order with concurrency 1, and a handler finds a temporary id', () => {
    const sent: unknown[] = [];
    const { create, update, answer, idOf } = setUpRemote('x', {
      concurrency: 1,
      update: (id, { a }) => of(sent.push([id, idOf(a).value])),
    });
    create(item('n'));
    update('n', { a: 'x' });
    update('x', { a: 'n' });
    update('n', { a: 'y' });
    answer('create n', { id: '9' });
    expect(sent).toEqual([
      ['9', 'x'],
      ['x', '9'],
      ['9', 'y'],
    ]);
  });

  it('keep their places, in whatever order they settle', () => {
    const { create, remove, receive, answer, refuse, shown, confirmed } = setUpRemote('x y z');
    remove('y');
    create(item('m'));
    create(item('n'));
    answer('create n', { id: '1' });
    receive(item('p'));
    refuse('remove y');
    expect(shown()).toBe('x y z m 1 p');
    answer('create m', { id: '2' });
    expect([shown(), confirmed()]).toEqual(['x y z 2 1 p', 'x y z 2 1 p']);
  });

  it("stay on top of the application's own writes and another effect's layer", () => {
    const { store, update, answer, shown, confirmed } = setUpRemote();
    const optimistic = (state) => ({ ...state, rows: state.rows.update('x', { b: 7 }) });
    const other = store.effect(() => NEVER, { optimistic })();
    update('x', { a: 1 });
    update('y', { a: 1 });
    store.patchState(({ rows }) => ({ rows: rows.prepend(item('w')) }));
    answer('update x');
    expect([shown(), confirmed()]).toEqual(['w x:1:7 y:1:0', 'w x:1:0 y']);
    other.cancel();
    expect(shown()).toBe('w x:1:0 y:1:0');
  });

  it("do not touch another record's row, or run once for each pending change", () => {
    const { store, update, answer } = setUpRemote();
    let reads = 0;
    store.patchState(({ rows }) => ({
      rows: rows.upsert(
        Object.defineProperty(item('y'), 'b', { get: () => ++reads, enumerable: true }),
      ),
    }));
    update('y', { a: 1 });
    const [row, before] = [store.snapshot.rows.get('y'), reads];
    for (let n = 0; n < 50; n++) update('x', { a: n });
    for (let n = 0; n < 50; n++) answer('update x');
    expect([store.snapshot.rows.get('y') === row, reads]).toEqual([true, before]);
  });
});

describe('answers', () => {
  it.each([
    ['this record', { id: 'x', b: 5 }, 'x:1:5 y'],
    ['this record in an HttpResponse', new HttpResponse({ body: { id: 'x', b: 5 } }), 'x:1:5 y'],
    ['nothing', null, 'x:1:0 y'],
    ['a receipt', { ok: false, b: 5 }, 'x:1:0 y'],
    ['another record', { id: 'y', b: 5 }, 'x:1:0 y'],
  ])('confirm an update, with %s', async (_, body, expected) => {
    const { store, update, answer, confirmed, request } = setUpRemote();
    const { outcome } = update('x', { a: 1 });
    const { signal } = request('update x').input;
    answer('update x', body);
    expect([confirmed(), signal.aborted]).toEqual([expected, false]);
    expect(await outcome).toEqual({ status: 'done', value: store.snapshot.rows.get('x') });
  });

  it("take a removal's 404 for success, and no answer for failure", () => {
    const { remove, refuse, request, shown, errors } = setUpRemote('x y', { retry: 0 });
    remove('x');
    remove('y');
    refuse('remove x', new HttpErrorResponse({ status: 404 }));
    request('remove y').complete();
    expect([shown(), errors]).toEqual(['y', [expect.objectContaining({ code: 'SLUICE090' })]]);
  });

  it("set only their change's fields on a row that was received since it was sent", () => {
    const { update, receive, answer, shown } = setUpRemote();
    update('x', { a: 'a' });
    update('x', { a: 'b' });
    receive(item('x:0:new'));
    answer('update x', item('x:A:old'));
    expect(shown()).toBe('x:b:new y');
    answer('update x', item('x:B:newest'));
    expect(shown()).toBe('x:B:newest y');
  });

  it('lose to a removal that they overlapped', () => {
    const { create, update, receiveRemoval, answer, shown } = setUpRemote();
    update('x', { a: 1 });
    create(item('m'));
    create(item('n'));
    receiveRemoval(['x', '9', 'n']);
    answer('update x', item('x:1'));
    answer('create m', item('9'));
    answer('create n', item('n'));
    expect(shown()).toBe('y');
  });

  it('go by versionOf, whichever way a version came', () => {
    const { update, receive, answer, shown } = setUpRemote('', { versionOf: ({ v }) => v });
    receive({ ...item('x'), v: 1 });
    update('x', { a: 1 });
    update('x', { b: 1 });
    receive([
      { ...item('x:3'), v: 3 },
      { ...item('x:2'), v: 2 },
    ]);
    answer('update x', { ...item('x:1'), v: 2 });
    expect(shown()).toBe('x:3:1');
    receive({ ...item('x:4'), v: 4 });
    answer('update x', { ...item('x:5:1'), v: 5 });
    expect(shown()).toBe('x:5:1');
  });
});

describe("a server's id", () => {
  it('takes over the row, its waiting changes, its status and its draft', () => {
    const { store, create, update, remove, answer, request, shown, idOf, statusOf } =
      setUpRemote('x');
    create(item('n'));
    const [ids, statuses] = [record(idOf('n')), record(statusOf('n'))];
    const draft = draftOf(selectEntity(store.select('rows'), idOf('n')));
    draft.update((row) => ({ ...row!, b: 'typed' }));
    update('n', item('n:1'));

    answer('create n', { id: '9', v: 1 });
    expect([shown(), request('update 9').input.body]).toEqual(['x 9:1:0', item('9:1')]);
    answer('update 9');
    expect([draft(), formerIdOf(store.snapshot.rows.get('9'))]).toEqual([
      { ...item('9:1:typed'), v: 1 },
      'n',
    ]);
    remove('n');
    expect([shown(), request('remove 9').status, ids.values]).toEqual(['x', 'open', ['n', '9']]);
    expect(statuses.values.map(({ pending }) => pending)).toEqual([1, 2, 1, 0, 1]);
  });

  it('joins a row that came first by another way, and was edited there', () => {
    const { create, update, receive, answer, shown, open } = setUpRemote('x');
    create(item('n:1'));
    update('n', { b: 1 });
    receive([item('p'), item('9:newer')]);
    update('9', { v: 1 });
    answer('create n', item('9:1'));
    expect([shown(), open()]).toEqual(['x 9:newer:1 p', 'update 9']);
  });

  it('lets a temporary id be used again, and leaves a confirmed row that has it', () => {
    const { create, answer, shown, idOf } = setUpRemote('x');
    for (const [id, newId] of [
      ['n', '1'],
      ['n', '2'],
      ['x', '3'],
    ]) {
      create(item(`${id}:${newId}`));
      answer(`create ${id}`, { id: newId });
    }
    expect([shown(), idOf('n').value, idOf('x').value]).toEqual(['x 1:1:0 2:2:0 3:3:0', '2', 'x']);
  });
});

describe('failed changes', () => {
  it('include those behind a create, which are retried or discarded with it', async () => {
    const { create, update, refuse, answer, shown, queue, queue$, errors, api, status$ } =
      setUpRemote('');
    create(item('n'));
    const behind = update('n', { a: 1 });
    refuse('create n', boom);
    expect(status$.value).toEqual({ pending: 0, error: boom });
    update('n', { b: 2 });
    expect([shown(), api.calls.length]).toEqual(['', 1]);
    expect(queue()).toBe('create n failed, update n failed, update n failed');
    expect(await behind.outcome).toMatchObject({ error: { code: 'SLUICE092', cause: boom } });
    expect(errors).toHaveLength(3);

    queue$.value[1].retry();
    expect(shown()).toBe('n:1:2');
    refuse('create n');
    queue$.value[0].retry();
    answer('create n', { id: '9' });
    answer('update 9');
    answer('update 9');
    expect([shown(), queue()]).toEqual(['9:1:2', '']);

    create(item('m'));
    update('m', { a: 1 });
    refuse('create m');
    queue$.value[0].discard();
    expect([queue(), status$.value]).toEqual(['', { pending: 0, error: undefined }]);
  });

  it('never bring an older value back, and join the end of the queue', () => {
    const { update, refuse, answer, queue$, request, queue } = setUpRemote();
    update('x', { a: 1, b: 1, v: 1 });
    refuse('update x');
    update('x', { a: 2 });
    answer('update x');
    expect(queue$.value[0].input).toEqual({ b: 1, v: 1 });

    update('x', { b: 3 });
    update('y', { a: 1 });
    queue$.value[0].retry();
    expect(queue()).toBe('update x pending, update y pending, update x pending');
    answer('update x');
    expect(request('update x').input.body).toEqual({ v: 1 });
  });

  it('leave when nothing is left of them, but not for the retry of an older one', () => {
    const { update, remove, refuse, answer, queue$, queue } = setUpRemote();
    for (const a of [1, 2]) {
      update('x', { a });
      refuse('update x');
    }
    queue$.value[0].retry();
    answer('update x');
    expect(queue$.value.map(({ input }) => input)).toEqual([{ a: 2 }]);
    remove('x');
    answer('remove x');
    expect(queue()).toBe('');
  });

  it.each([
    [429, new HttpErrorResponse({ status: 422 }), 2],
    [503, new HttpErrorResponse({ status: 422 }), 1],
    [429, boom, 1],
    [429, new HttpErrorResponse({ status: 0 }), 1],
    [429, new HttpErrorResponse({ status: 500 }), 1],
    [429, new TimeoutError(), 1],
  ])('get a new idempotency key only if every attempt was refused: %#', (status, error, count) => {
    jest.useFakeTimers();
    const { update, refuse, queue$, api } = setUpRemote('x', { retry: httpBackoff({ count: 1 }) });
    update('x', { a: 1 });
    refuse('update x', new HttpErrorResponse({ status }));
    jest.runAllTimers();
    refuse('update x', error);
    queue$.value[0].retry();
    const keys = api.calls.map(({ input }) => input.key);
    expect([keys.length, keys[1], new Set(keys).size]).toEqual([3, keys[0], count]);
    expect(keys[0]).toMatch(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-a[\da-f]{3}-[\da-f]{12}$/);
  });

  it('go to onError with what they were, even if it throws or retries at once', () => {
    const onError = jest.fn(() =>
      onError.mock.calls.length > 1 ? explode() : queue$.value[0].retry(),
    );
    const { update, refuse, queue$, errors, queue } = setUpRemote('x', { onError });
    update('x', { a: 1 });
    refuse('update x', 'no');
    refuse('update x', 'no');
    expect(onError.mock.calls[0]).toEqual(['no', { kind: 'update', id: 'x', input: { a: 1 } }]);
    expect([errors, queue()]).toEqual([[boom], 'update x failed']);
  });
});

describe('endings', () => {
  it('aborts a change that is discarded on its way, and sends the next', async () => {
    const { update, queue$, api, shown } = setUpRemote();
    const calls = [update('x', { a: 1 }), update('x', { b: 1 }), update('x', { a: 3 })];
    const [first, , last] = queue$.value;
    last.discard();
    expect(shown()).toBe('x:1:1 y');
    first.discard();
    first.retry();
    expect([shown(), api.calls.map(({ status }) => status)]).toEqual([
      'x:0:1 y',
      ['cancelled', 'open'],
    ]);
    expect([api.calls[0].input.signal.aborted, await calls[0].outcome]).toEqual([
      true,
      { status: 'cancelled' },
    ]);
  });

  it.each([
    ['a reset', (store) => batch(() => resetStore(store))],
    ["the store's end", (store) => store.destroy()],
  ])('cancels and forgets everything at %s', async (_, end) => {
    const { store, create, update, answer, refuse, api, shown, queue, idOf, status$ } =
      setUpRemote();
    create(item('n'));
    answer('create n', { id: 'y' });
    update('y', { a: 1 });
    refuse('update y');
    const calls = [update('x', { a: 1 }), update('x', { b: 1 })];
    end(store);

    expect([shown(), queue(), idOf('n').value, status$.value.pending]).toEqual(['x y', '', 'n', 0]);
    expect([api.calls.length, api.open, openSubscriptions(store)]).toEqual([3, [], 0]);
    for (const { outcome } of calls) expect(await outcome).toEqual({ status: 'cancelled' });
    update('x', { a: 2 });
    expect(shown()).toBe(store.destroyed ? 'x y' : 'x:2:0 y');
  });

  it('keeps nothing of a settled record once its load has ended', async () => {
    const store = new Store({ rows: entities<{ id: string; a?: unknown }>() });
    const remote = remoteCollection(store, 'rows', {
      load: () => NEVER,
      create: () => of(null),
      update: () => explode(),
      remove: () => of(null),
      onError: () => undefined,
    });
    const call = remote.load();
    const refs = ((created, refused) => {
      remote.create({ id: 'n', a: created });
      remote.update('n', { a: refused });
      remote.queue$.value[0].discard();
      remote.remove('n');
      return { created: new WeakRef(created), refused: new WeakRef(refused) };
    })({}, {});
    call.cancel();
    expect([remote.queue$.value, await survivors(refs)]).toEqual([[], []]);
  });

  it('fails a change beyond 100,000, and settles the rest without deepening the stack', async () => {
    let sent = 0;
    const { update, remove, answer, status$, queue$ } = setUpRemote('x', {
      update: () => of(++sent),
    });
    remove('x');
    batch(() => {
      for (let a = 1; a < 100_000; a++) update('x', { a });
    });
    expect(await update('x', { a: 0 }).outcome).toMatchObject({ error: { code: 'SLUICE005' } });
    queue$.value.at(-1)!.retry();
    expect(status$.value).toMatchObject({ pending: 100_000, error: { code: 'SLUICE005' } });
    answer('remove x');
    expect([sent, status$.value.pending]).toEqual([99_999, 0]);
  }, 120_000);
});
