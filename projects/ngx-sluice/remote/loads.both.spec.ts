import { ApplicationRef, Injectable } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { Store } from 'ngx-sluice';
import { entities } from 'ngx-sluice/entities';
import { outbox } from 'ngx-sluice/outbox';
import { effectCalls, provideMockStore, record } from 'ngx-sluice/testing';
import { boom, explode } from '../spec-support/owner';
import { remoteCollection } from './index';
import { item, items, setUpRemote } from './spec-support/set-up-remote';

it("shows pages as they come, and ends on the server's rows in its order", async () => {
  const { store, load, create, pages, shown } = setUpRemote('gone x y');
  const row = store.snapshot.rows.get('y');
  create(item('n'));
  const { outcome } = load('query');
  pages.calls[0].emit(items('z y'));
  expect(shown()).toBe('gone x y z n');
  pages.calls[0].answer(items('x:1'));

  expect([shown(), store.snapshot.rows.get('y') === row]).toEqual(['z y x:1:0 n', true]);
  expect(await outcome).toEqual({ status: 'done', value: items('x:1') });
});

it('emits nothing for rows that come back equal, however deep', () => {
  const { store, load, pages } = setUpRemote('');
  const rows = () => [{ id: 'x', a: [{ at: new Date(1) }] }];
  load();
  pages.calls[0].answer(rows());
  const states = record(store.state$);
  load();
  pages.calls[1].answer(rows());
  expect(states.values).toHaveLength(1);
});

it('undoes nothing that was confirmed or received after it began', () => {
  const { load, create, update, remove, receive, receiveRemoval, answer, pages, shown } =
    setUpRemote('u r p q');
  load();
  update('u', { a: 1 });
  update('late', { a: 1 });
  remove('r');
  create(item('n'));
  ['update u', 'update late', 'remove r'].forEach((line) => answer(line));
  answer('create n', { id: '9' });
  receive([item('p:1'), item('w')]);
  receiveRemoval('q');

  pages.calls[0].answer(items('q p r u:0:theirs late'));
  expect(shown()).toBe('p:1:0 u:1:theirs late:1:0 9 w');
  load();
  pages.calls[1].answer(items('u'));
  expect(shown()).toBe('u');
});

it('goes by versions, but for an edit that was answered without one', () => {
  const { load, update, receive, answer, pages, shown } = setUpRemote('', {
    versionOf: ({ v }) => v,
  });
  const at = (v: number, text: string) => ({ ...item(text), v });
  receive([at(5, 'old:5'), at(1, 'new'), at(1, 'blind')]);
  load();
  update('new', { a: 2 });
  update('blind', { a: 'mine' });
  answer('update new', at(2, 'new:2'));
  answer('update blind');
  pages.calls[0].answer([at(4, 'old:4'), at(3, 'new:3'), at(2, 'blind:0:theirs')]);
  expect(shown()).toBe('old:5:0 new:3:0 blind:mine:theirs');
});

it.each([
  ['an error', (call) => call.fail(boom), boom],
  ['a wrapped list', (call) => call.answer({ rows: [] }), { code: 'SLUICE093' }],
  ['a row without an id', (call) => call.answer([{}]), { code: 'SLUICE093' }],
])('removes nothing after %s', (_, end, error) => {
  const { load, pages, shown, errors } = setUpRemote();
  load();
  pages.calls[0].emit(items('z'));
  end(pages.calls[0]);
  expect([shown(), errors, load.status().error]).toMatchObject(['x y z', [error], error]);
});

it('fails if it completes with no page, and empties for an empty one', () => {
  const onError = jest.fn();
  const { load, pages, shown } = setUpRemote('x', { onError });
  load('q');
  pages.calls[0].complete();
  expect([shown(), onError.mock.calls]).toMatchObject([
    'x',
    [[{ code: 'SLUICE090' }, { kind: 'load', input: 'q' }]],
  ]);
  load();
  pages.calls[1].answer([]);
  expect(shown()).toBe('');
});

it('cancels earlier loads and loadMores, and spares what a later loadMore brings', () => {
  const { load, loadMore, remove, answer, pages, shown } = setUpRemote();
  load(1);
  loadMore(2);
  load(1);
  loadMore(2);
  loadMore(3);
  expect(pages.calls.map(({ status }) => status[0]).join('')).toBe('ccooo');
  pages.calls[4].answer(items('c:3 x'));
  remove('x');
  answer('remove x');
  pages.calls[3].answer(items('b:2 c:2'));
  pages.calls[2].answer(items('a b:1'));
  expect(shown()).toBe('a b:2:0 c:3:0');
});

it('keeps the application unstable until the last change has settled', async () => {
  const { update, answer } = setUpRemote();
  update('x', { a: 1 });
  update('x', { a: 2 });
  const stable = record(TestBed.inject(ApplicationRef).whenStable());
  const nextTask = () => new Promise((resolve) => setTimeout(resolve, 20));
  answer('update x');
  await nextTask();
  expect(stable.completed).toBe(false);
  answer('update x');
  await TestBed.inject(ApplicationRef).whenStable();
});

@Injectable()
class RowsStore extends Store<{ rows: ReturnType<typeof entities<{ id: number }>> }> {
  readonly rows = remoteCollection(this, 'rows', {
    load: (page: number) => [[{ id: page + explode() }]],
    create: explode,
    outbox: outbox({ key: 'rows', owner: 'ann' }),
  });

  constructor() {
    super({ rows: entities() });
  }
}

it('sends and stores nothing in a mock store', async () => {
  TestBed.configureTestingModule({ providers: [provideMockStore(RowsStore)] });
  const store = TestBed.inject(RowsStore);
  store.rows.load(1);
  const { outcome, stored } = store.rows.create({ id: 1 });
  expect([await outcome, await stored]).toEqual([{ status: 'empty' }, false]);
  expect([effectCalls(store.rows.load), store.rows.queue$.value, store.snapshot.rows.size]).toEqual(
    [[1], [], 0],
  );
});

it('lets a loadMore that was called during a load outlast it', () => {
  const { load, loadMore, pages, shown } = setUpRemote('');
  load();
  loadMore();
  pages.calls[0].answer(items('x'));
  pages.calls[1].answer(items('y'));
  expect(shown()).toBe('x y');
});
