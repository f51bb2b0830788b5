import { record } from 'ngx-sluice/testing';
import { of } from 'rxjs';
import { survivors } from '../../spec-support/garbage';
import { boom, explode } from '../../spec-support/owner';
import { Store } from '../store/store';
import { selectByKey } from './select-by-key';

function setUp() {
  const store = new Store({ list: ['a', 'b', 'c'] });
  const list$ = store.select(({ list }) => (list.length ? list : explode()));
  const lookup = {
    get: jest.fn((list: string[], at: number) => list[at]),
    changedKeys: jest.fn<number[], [string[], string[], ReadonlyMap<number, unknown>]>(
      (before, after) => [...after.keys()].filter((at) => before[at] !== after[at]),
    ),
  };
  const watch = (at: number) => record(selectByKey(list$, at, lookup));
  return { store, list$, lookup, watch };
}

describe('selectByKey', () => {
  it('compares once for all keys, and wakes only the changed ones', () => {
    const { store, lookup, watch } = setUp();
    const outputs = [0, 1, 1].map(watch);
    lookup.get.mockClear();
    store.setState({ list: ['a', 'B', 'C'] });
    expect(outputs.map(({ values }) => values.join(''))).toEqual(['a', 'bB', 'bB']);
    expect(lookup.changedKeys).toHaveBeenCalledTimes(1);
    expect(lookup.get.mock.calls.map(([, at]) => at)).toEqual([1]);
  });

  it('forgets a key with its last watcher, and the collection with its last key', () => {
    const { store, lookup, watch } = setUp();
    const [zero, one, alsoOne] = [0, 1, 1].map(watch);
    [zero, one].forEach((output) => output.stop());
    store.setState({ list: ['A', 'B'] });
    expect([...lookup.changedKeys.mock.calls[0][2].keys(), alsoOne.values]).toEqual([
      1,
      ['b', 'B'],
    ]);
    alsoOne.stop();
    store.setState({ list: ['x'] });
    expect(lookup.changedKeys).toHaveBeenCalledTimes(1);
    const again = watch(0);
    store.setState({ list: ['A'] });
    expect(again.values).toEqual(['x', 'A']);
  });

  it('compares once for separate selectors of one state key', () => {
    const { store, lookup } = setUp();
    const entries = [0, 1].map((at) => selectByKey(store.select('list'), at, lookup));
    const [first, second] = entries.map((entry$) => record(entry$));
    store.setState({ list: ['A', 'B'] });
    expect(lookup.changedKeys).toHaveBeenCalledTimes(1);
    first.stop();
    store.setState({ list: ['x', 'y'] });
    expect([first.values, second.values]).toEqual([
      ['a', 'A'],
      ['b', 'B', 'y'],
    ]);
  });

  it('keeps no lookup that is out of use', async () => {
    const { list$ } = setUp();
    const lookup = (() => {
      const own = { get: () => 0, changedKeys: () => [] };
      record(selectByKey(list$, 0, own)).stop();
      return new WeakRef(own);
    })();
    expect([await survivors({ lookup }), list$.value.length]).toEqual([[], 3]);
  });

  it('passes on the failure of its source', () => {
    const { store, watch } = setUp();
    const output = watch(0);
    store.setState({ list: [] });
    expect(output.error).toBe(boom);
  });

  it('stays right when changedKeys throws', () => {
    const { store, lookup, watch } = setUp();
    const output = watch(0);
    lookup.changedKeys.mockImplementation(explode);
    store.setState({ list: ['A'] });
    expect(output.values).toEqual(['a', 'A']);
  });

  it('refuses a plain observable', () => {
    expect(() => selectByKey(of([]) as never, 0, setUp().lookup)).toThrow('SLUICE007');
  });
});
