import { entities, selectEntity } from 'ngx-sluice/entities';
import { survivors } from '../../spec-support/garbage';
import { boom, explode } from '../../spec-support/owner';
import { byLetter, logStore } from '../effects/spec-support/log-store';
import { batch } from '../store/batch';
import { resetStore } from '../store/reset-store';
import { Store } from '../store/store';
import { NodeSelector } from './node-selector';
import { selectByKey } from './select-by-key';

/** Reads the signals after `write`, and counts those that had to ask their selector. */
function checkedAfter(signals: (() => unknown)[], write: () => void) {
  signals.forEach((read) => read());
  write();
  const asked = jest.spyOn(NodeSelector.prototype, 'value', 'get');
  signals.forEach((read) => read());
  const { length } = asked.mock.calls;
  asked.mockRestore();
  return length;
}

const rows = entities(Array.from({ length: 1000 }, (_, id) => ({ id, n: 0 })));

it('checks only the signals of the keys that changed, and of what is built on them', () => {
  const store = new Store({ a: 0, b: 0, c: NaN });
  const project = jest.fn((a: number) => a + 1);
  const signals = [
    store.select('a'),
    store.select('b'),
    store.select('c'),
    store.select(store.select('a'), project),
  ].map(({ signal }) => signal);
  expect(checkedAfter(signals, () => store.patchState({ b: 1 }))).toBe(1);
  expect(checkedAfter(signals, () => store.patchState({ a: 1 }))).toBe(2);
  store.patchState({ a: 2 });
  expect(project).toHaveBeenCalledTimes(2);
});

it('checks one of 1,000 entity signals for an edit, and none for another key', () => {
  const store = new Store({ rows, other: 0 });
  const signals = [...rows.ids, 1000].map((id) => selectEntity(store.select('rows'), id).signal);
  const write = (change) => () => store.patchState((state) => ({ rows: change(state.rows) }));
  expect(
    checkedAfter(
      signals,
      write((all) => all.update(7, { n: 1 })),
    ),
  ).toBe(1);
  expect(
    checkedAfter(
      signals,
      write((all) => all.remove(8).upsert({ id: 1000, n: 2 })),
    ),
  ).toBe(2);
  expect(checkedAfter(signals, () => store.patchState({ other: 1 }))).toBe(0);
  expect([7, 8, 1000].map((id) => signals[id]()?.n)).toEqual([1, undefined, 2]);
});

it("checks only a call's own key status, and all at a reset", () => {
  const { store, load } = logStore({ key: byLetter });
  const signals = [...'abc'].map((key) => load.statusOf(key).signal);
  expect(checkedAfter(signals, () => load('a1'))).toBe(1);
  expect(signals[0]().pending).toBe(1);
  resetStore(store);
  expect(signals[0]().pending).toBe(0);
});

it('is current inside a batch, also under a projector, and where a comparison throws', () => {
  const store = new Store({ rows });
  const lookup = { get: (all, id) => all.get(id), changedKeys: explode };
  const signals = [
    selectEntity(store.select('rows'), 1),
    selectEntity(
      store.select((state) => state.rows),
      1,
    ),
    selectByKey(store.select('rows'), 1, lookup),
  ].map(({ signal }) => signal);
  batch(() => {
    for (const n of [1, 2, 0]) {
      store.setState({ rows: rows.update(1, { n }) });
      expect(signals.map((read) => read().n)).toEqual([n, n, n]);
    }
  });
});

it("lets a write pass although a key's getter throws", () => {
  const stateWith = (get) => Object.defineProperty({}, 'first', { get }) as { first: number };
  const store = new Store(stateWith(() => 1));
  const first = store.select('first').signal;
  first();
  store.setState(stateWith(explode));
  expect(first).toThrow(boom);
});

it('lets go of a key that no signal has, and keeps one that a signal has', async () => {
  const { load } = logStore({ key: (input) => input });
  const kept = load.statusOf('a').signal;
  kept();
  const refs = ((key) => {
    const { signal } = load.statusOf(key);
    signal();
    return { key: new WeakRef(key), signal: new WeakRef(signal) };
  })({});
  expect(await survivors(refs)).toEqual([]);
  load('a');
  expect(kept().pending).toBe(1);
});

it('still wakes a signal when another of its key has been collected', async () => {
  const store = new Store({ a: 1 });
  const kept = store.select('a').signal;
  const other = new WeakRef(store.select('a').signal);
  expect([kept(), other.deref()!(), await survivors({ other })]).toEqual([1, 1, []]);
  store.patchState({ a: 2 });
  expect(kept()).toBe(2);
});
