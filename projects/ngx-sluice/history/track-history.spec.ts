import { TestBed } from '@angular/core/testing';
import fc from 'fast-check';
import { batch, provideStoreObserver, Store, storeHandle } from 'ngx-sluice';
import { Subject } from 'rxjs';
import { survivors } from '../spec-support/garbage';
import { trackHistory, type HistoryOptions } from './index';

interface State {
  a: number;
  b: number;
  c?: unknown;
}

function setUp(options?: HistoryOptions<State>) {
  const store = new Store<State>({ a: 0, b: 0 });
  const history = trackHistory(store, options);
  const can = () => ({ undo: history.canUndo$.value, redo: history.canRedo$.value });
  return { store, handle: storeHandle(store), can, ...history };
}

it('behaves as a list of states with a cursor', () => {
  const command = fc.oneof(
    fc.constantFrom('undo', 'undo', 'redo', 'redo', 'clear'),
    fc.array(fc.record({ a: fc.nat(2), b: fc.nat(2) }, { requiredKeys: [] }), { maxLength: 3 }),
  );
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 5 }),
      fc.array(command, { size: 'medium' }),
      (limit, commands) => {
        const { store, can, ...history } = setUp({ limit });
        let states = [store.snapshot];
        let cursor = 0;
        for (const command of commands) {
          if (typeof command === 'string') history[command]();
          else batch(() => command.forEach((part) => store.patchState(part)));

          if (command === 'undo') cursor = Math.max(cursor - 1, 0);
          else if (command === 'redo') cursor = Math.min(cursor + 1, states.length - 1);
          else if (command === 'clear') [states, cursor] = [[states[cursor]], 0];
          else {
            const next = Object.assign({}, states[cursor], ...command);
            if (next.a !== states[cursor].a || next.b !== states[cursor].b) {
              states = [...states.slice(0, cursor + 1), next].slice(-limit - 1);
              cursor = states.length - 1;
            }
          }
          expect(store.snapshot).toEqual(states[cursor]);
          expect(can()).toEqual({ undo: cursor > 0, redo: cursor < states.length - 1 });
        }
      },
    ),
  );
});

it('keeps 100 steps by default', () => {
  const { store, undo } = setUp();
  for (let a = 1; a <= 150; a++) store.patchState({ a });
  for (let count = 0; count < 150; count++) undo();
  expect(store.snapshot.a).toBe(50);
});

it('tracks and undoes picked keys only', () => {
  const { store, can, undo, redo } = setUp({ pick: ['a'] });
  store.patchState({ b: 1 });
  expect(can().undo).toBe(false);

  store.patchState({ a: 1, b: 2 });
  undo();
  expect(store.snapshot).toEqual({ a: 0, b: 2 });
  store.patchState({ b: 3 });
  redo();
  expect(store.snapshot).toEqual({ a: 1, b: 3 });
});

it('tells an absent key from an undefined one', () => {
  const { store, undo, redo } = setUp();
  store.setState({ a: 0, b: 0, c: undefined });
  undo();
  expect(store.snapshot).toStrictEqual({ a: 0, b: 0 });
  redo();
  expect(store.snapshot).toStrictEqual({ a: 0, b: 0, c: undefined });
});

it.each([
  [[1], [1, 2]],
  [new Map(), new Map([[1, 2]])],
])('puts back %p whole', (first, second) => {
  const store = new Store<object>(first);
  const { undo, redo } = trackHistory(store);
  store.setState(second);
  undo();
  expect(store.snapshot).toBe(first);
  redo();
  expect(store.snapshot).toBe(second);
});

it.each(['restore', 'time-travel'] as const)('makes no step of %s, and spares it', (origin) => {
  const { store, handle, can, undo } = setUp();
  handle.write({ a: 1, b: 0 }, origin, origin);
  expect(can().undo).toBe(false);

  store.patchState({ a: 2 });
  handle.write({ a: 2, b: 9 }, origin, origin);
  undo();
  expect([store.snapshot, can()]).toEqual([
    { a: 1, b: 9 },
    { undo: false, redo: true },
  ]);
});

it("counts subscribers' answers with their cause, be it a write, an undo or a restore", () => {
  const { store, handle, can, undo, redo } = setUp();
  let answers = 0;
  store.select('a').subscribe((a) => a > 0 && store.patchState({ b: ++answers }));
  handle.write({ a: 1, b: 0 }, 'restore', 'restore');
  expect(can().undo).toBe(false);

  store.patchState({ a: 2 });
  undo();
  expect([store.snapshot, can()]).toEqual([
    { a: 1, b: 3 },
    { undo: false, redo: true },
  ]);
  redo();
  expect([store.snapshot.a, can()]).toEqual([2, { undo: true, redo: false }]);
});

it('undoes several steps in one batch', () => {
  const { store, undo, redo } = setUp();
  [1, 2, 3].forEach((a) => store.patchState({ a }));
  batch(() => (undo(), undo()));
  expect(store.snapshot.a).toBe(1);
  redo();
  expect(store.snapshot.a).toBe(2);
});

it('sees an optimistic edit only once it is confirmed', () => {
  const { store, can, undo } = setUp();
  const answer = new Subject<void>();
  store.patchState({ b: 1 });
  store.effect(() => answer, { optimistic: (state) => ({ ...state, a: 1 }) })();
  undo();
  expect([store.snapshot, can().undo]).toEqual([{ a: 1, b: 0 }, false]);

  answer.next();
  undo();
  expect(store.snapshot).toEqual({ a: 0, b: 0 });
});

it('writes as the application, with a label, so that an undo is persisted', () => {
  const { store, handle, undo, redo } = setUp();
  store.patchState({ a: 1 });
  const changes: string[] = [];
  handle.changes$.subscribe(({ label, origin }) => changes.push(`${label} ${origin}`));
  undo();
  redo();
  expect(changes).toEqual(['undo app', 'redo app']);
});

it('changes its selectors together with the state', () => {
  const { store, canUndo$, canRedo$, undo } = setUp();
  const seen: string[] = [];
  store
    .select(store.select('a'), canUndo$, canRedo$, (...values) => values.join())
    .subscribe((text) => seen.push(text));
  store.patchState({ a: 1 });
  undo();
  expect(seen).toEqual(['0,false,false', '1,true,false', '0,false,true']);
});

it('keeps its steps when an undo is refused inside an updater', () => {
  const { store, undo } = setUp();
  store.patchState({ a: 1 });
  expect(() => store.setState((state) => (undo(), state))).toThrow('SLUICE');
  undo();
  expect(store.snapshot.a).toBe(0);
});

it('completes and lets go of old states when the store ends', async () => {
  const { store, can, canUndo$, undo } = setUp();
  const complete = jest.fn();
  canUndo$.subscribe({ complete });
  store.patchState({ c: {} });
  const old = new WeakRef(store.snapshot.c as object);
  store.patchState({ c: 1 });
  store.destroy();
  undo();

  expect([complete.mock.calls.length, can().undo, store.snapshot.c]).toEqual([1, false, 1]);
  expect(await survivors({ old })).toEqual([]);
});

it('shows no store of its own to store observers', () => {
  const names: string[] = [];
  TestBed.configureTestingModule({
    providers: [provideStoreObserver(() => (handle) => names.push(handle.name))],
  });
  TestBed.runInInjectionContext(() => trackHistory(new Store({}, { name: 'editor' })));
  expect(names).toEqual(['editor']);
});

it.each([0, -1, 1.5, NaN])('refuses a limit of %p', (limit) => {
  expect(() => setUp({ limit })).toThrow('SLUICE001');
});

it('refuses a pick that is no array, which would track nothing', () => {
  expect(() => trackHistory(new Store({ draft: '' }), { pick: 'draft' as never })).toThrow(
    /SLUICE001.*pick must be an array/,
  );
});
