import { TestBed } from '@angular/core/testing';
import { provideStoreObserver, resetStore, storeHandle } from 'ngx-sluice';
import { record } from 'ngx-sluice/testing';
import { boom } from '../spec-support/owner';
import { item, items, setUpRemote } from './spec-support/set-up-remote';

const idle = { pending: 0, error: undefined };

it('shows the latest failure until the next change, for all records and for each', () => {
  const { update, refuse, answer, queue$, status$, statusOf } = setUpRemote('x y z');
  const errors = () => [status$, statusOf('x'), statusOf('y')].map(({ value }) => value.error);
  [...'xxyyz'].forEach((id, field) => update(id, { [field]: 1 }));
  refuse('update x', 'first');
  refuse('update y', 'second');
  answer('update x');
  answer('update z');
  expect(errors()).toEqual(['second', 'first', 'second']);
  refuse('update y', 'third');
  queue$.value[1].discard();
  expect(errors()).toEqual(['third', 'first', 'third']);
  queue$.value[1].discard();
  expect(errors()).toEqual([undefined, 'first', undefined]);
  update('x', { a: 1 });
  expect(errors()).toEqual([undefined, undefined, undefined]);
});

it("keeps a failure in view when another record gets its server's id", () => {
  const { create, update, refuse, answer, status$ } = setUpRemote();
  create(item('n'));
  update('n', { a: 1 });
  update('x', { a: 1 });
  refuse('update x', boom);
  answer('create n', { id: '9' });
  expect(status$.value).toEqual({ pending: 1, error: boom });
});

it('emits a status or the queue only when that changes, and keeps its entries', () => {
  const { update, refuse, answer, receive, queue$, status$, statusOf } = setUpRemote();
  update('x', { a: 1, b: 1 });
  const [all, ofX, queues] = [status$, statusOf('x'), queue$].map((each) => record<never>(each));
  receive(item('y:1'));
  update('y', { a: 2 });
  answer('update y');
  expect([all, ofX, queues].map(({ values }) => values.length)).toEqual([3, 1, 3]);
  expect(queues.values[2][0]).toBe(queues.values[0][0]);
  refuse('update x', boom);
  expect(ofX.values.at(-1)).toEqual({ pending: 0, error: boom });
});

it("clears a record's failure when that is discarded, and emits no status for an older one", () => {
  const { update, refuse, queue$, status$, statusOf } = setUpRemote();
  for (const field of ['a', 'b', 'v']) update('x', { [field]: 1 });
  refuse('update x', 'older');
  refuse('update x', 'latest');
  const statuses = [record(status$), record(statusOf('x'))];
  queue$.value[0].discard();
  queue$.value[0].discard();
  for (const { values } of statuses) {
    expect(values).toEqual([
      { pending: 1, error: 'latest' },
      { pending: 1, error: undefined },
    ]);
  }
});

it('lists what is left of a failed change, and its latest error', () => {
  const { update, refuse, answer, queue$ } = setUpRemote();
  update('x', { a: 1, b: 1 });
  refuse('update x', 'first');
  expect(queue$.value[0].input).toEqual({ a: 1, b: 1 });
  update('x', { a: 2 });
  answer('update x');
  expect(queue$.value[0].input).toEqual({ b: 1 });
  queue$.value[0].retry();
  refuse('update x', 'second');
  expect(queue$.value[0].error).toBe('second');
});

it("lists a change under the server's id, once it has that", () => {
  const { create, update, answer, queue } = setUpRemote();
  create(item('n'));
  update('n', { a: 1 });
  expect(queue()).toBe('create n pending, update n pending');
  answer('create n', { id: '9' });
  expect(queue()).toBe('update 9 pending');
});

describe('a temporary id that a record of its own comes to have', () => {
  it.each([
    ['a push', ({ receive }) => receive(item('n'))],
    ['a load', ({ load, pages }) => (load(), pages.calls[0].answer(items('n 9')))],
    ['an answer', ({ create, answer }) => (create(item('m')), answer('create m', { id: 'n' }))],
  ])('no longer stands for the other, after %s', (_, bring) => {
    const remote = setUpRemote('');
    remote.create(item('n'));
    remote.answer('create n', { id: '9' });
    remote.update('n', { a: 1 });
    expect(remote.statusOf('n').value.pending).toBe(1);
    bring(remote);
    expect(remote.statusOf('n').value).toEqual(idle);
    remote.update('9', { a: 2 });
    expect([remote.idOf('n').value, remote.statusOf('n').value]).toEqual(['n', idle]);
  });

  it('is forgotten at a reset', () => {
    const { store, create, answer, update, statusOf } = setUpRemote('');
    create(item('n'));
    answer('create n', { id: '9' });
    resetStore(store);
    update('9', { a: 1 });
    expect(statusOf('n').value).toEqual(idle);
  });
});

it('completes its selectors with the store, and ends a later call at once', async () => {
  const { store, queue$, status$, remove } = setUpRemote();
  const records = [record(queue$), record(status$)];
  store.destroy();
  const { outcome, stored } = remove('x');
  expect([...records.map(({ completed }) => completed), await outcome, await stored]).toEqual([
    true,
    true,
    { status: 'cancelled' },
    false,
  ]);
});

it('names its writes and its effects for DevTools, which sees no other store', () => {
  const observed: string[] = [];
  const observer = provideStoreObserver(
    () =>
      ({ name }) =>
        void observed.push(name),
  );
  TestBed.configureTestingModule({ providers: [observer] });
  const remote = TestBed.runInInjectionContext(() => setUpRemote());
  const { changes$, effectEvents$ } = storeHandle(remote.store);
  const [changes, events] = [record(changes$), record(effectEvents$)];
  remote.create(item('n'));
  remote.update('x', { a: 1 });
  remote.remove('y');
  for (const line of ['create n', 'update x', 'remove y']) remote.answer(line);
  remote.receive(item('p'));
  remote.receiveRemoval('p');
  remote.load();
  remote.pages.calls[0].answer(items('q'));
  remote.loadMore();
  remote.pages.calls[1].answer(items('r'));

  const writes = 'create update remove receive receiveRemoval load load loadMore';
  expect(changes.values.map(({ label }) => label)).toEqual(
    writes.split(' ').map((name) => `rows.${name}`),
  );
  expect([...new Set(events.values.map(({ effect }) => effect)), observed]).toEqual([
    'rows.send',
    'rows.load',
    'rows.loadMore',
    ['shop'],
  ]);
});
