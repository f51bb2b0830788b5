import { resetStore, Store } from 'ngx-sluice';
import { entities } from 'ngx-sluice/entities';
import { Subject } from 'rxjs';
import { explode, owner } from '../spec-support/owner';
import { trackHistory } from './index';

function board(options = {}) {
  const { injector, errors } = owner();
  const store = new Store({ cards: entities([{ id: 1, title: 'one', votes: 0 }]) }, { injector });
  const socket = new Subject<{ id: number; title: string; votes: number }>();
  store.connect(socket, ({ cards }, card) => ({ cards: cards.upsert(card) }), { label: 'socket' });
  return {
    store,
    socket,
    errors,
    ...trackHistory(store, { skip: ({ label }) => label === 'socket', ...options }),
    rename: (title: string, label = 'rename') =>
      store.patchState(({ cards }) => ({ cards: cards.update(1, { title }) }), label),
    shown: () => [...store.snapshot.cards].map(({ title, votes }) => title + votes).join(' '),
  };
}

afterEach(() => jest.useRealTimers());

describe('skip', () => {
  it('spares what arrived since, in the same collection and the same item', () => {
    const { socket, rename, undo, redo, shown, canUndo$ } = board();
    rename('uno');
    socket.next({ id: 2, title: 'two', votes: 0 });
    socket.next({ id: 1, title: 'uno', votes: 5 });
    undo();
    expect([shown(), canUndo$.value]).toEqual(['one5 two0', false]);
    socket.next({ id: 2, title: 'two', votes: 1 });
    redo();
    expect(shown()).toBe('uno5 two1');
  });

  it('reports a test that throws, and keeps the step', () => {
    const { rename, canUndo$, errors } = board({ skip: explode });
    rename('uno');
    expect([canUndo$.value, errors.length]).toEqual([true, 1]);
  });
});

describe('mergeWithin', () => {
  it('makes one step of a word, and another after a pause or under another label', () => {
    jest.useFakeTimers();
    const { rename, undo, shown, socket } = board({ mergeWithin: 500 });
    for (const title of ['t', 'te', 'tea']) {
      jest.advanceTimersByTime(400);
      rename(title);
      socket.next({ id: 1, title, votes: title.length });
    }
    jest.advanceTimersByTime(501);
    rename('teas');
    rename('pasted', 'paste');
    expect([1, 2, 3].map(() => (undo(), shown()))).toEqual(['teas3', 'tea3', 'one3']);
  });

  it('does not merge across an undo', () => {
    const { rename, undo, redo, shown } = board({ mergeWithin: Infinity });
    rename('a');
    undo();
    redo();
    rename('b');
    undo();
    expect(shown()).toBe('a0');
  });
});

it("forgets every step at a reset, so the next user cannot undo into the last one's data", () => {
  const { store, rename, undo, redo, shown, canUndo$, canRedo$ } = board();
  rename('secret');
  rename('secrets');
  undo();
  resetStore(store);
  expect([canUndo$.value, canRedo$.value]).toEqual([false, false]);
  undo();
  redo();
  expect(shown()).toBe('one0');
  rename('next');
  undo();
  expect([shown(), canUndo$.value]).toEqual(['one0', false]);
});

it.each([{ skip: true }, { mergeWithin: -1 }])('refuses %p', (options) => {
  expect(() => board(options)).toThrow(new RegExp(`SLUICE001.*${Object.keys(options)}`));
});
