import fc from 'fast-check';
import { openSubscriptions, record } from 'ngx-sluice/testing';
import { BehaviorSubject, concat, defer, distinctUntilChanged, map, of, skip } from 'rxjs';
import {
  playShareScript,
  rxjsShare,
  shareOptions,
  shareScript,
} from '../../spec-support/share-model';
import { Store } from '../store/store';

const BROKEN = -1;
function project({ n }) {
  if (n === BROKEN) throw 'broken';
  return n;
}

describe('a shared selector', () => {
  it("behaves as a cold stream through RxJS's share, under every setting", () => {
    const play = (script, shared, write, complete) =>
      playShareScript(script, shared, { next: write, error: () => write(BROKEN), complete });

    fc.assert(
      fc.property(fc.oneof(shareOptions, fc.constant({})), shareScript, (share, script) => {
        const state = new BehaviorSubject({ n: 0 });
        const cold = defer(() => concat(of(state.value), state.pipe(skip(1)))).pipe(
          map(project),
          distinctUntilChanged(),
        );
        const write = (n) => state.isStopped || state.next({ n });
        const expected = play(script, cold.pipe(rxjsShare(share)), write, () => state.complete());

        const store = new Store({ n: 0 });
        const selector = store.select(project, { share });
        expect(
          play(
            script,
            selector,
            (n) => store.setState({ n }),
            () => store.destroy(),
          ),
        ).toEqual(expected);
      }),
      { numRuns: 500 },
    );
  });

  it("takes the store's settings, and overrides them one by one", () => {
    const store = new Store({ n: 0 }, { share: { replay: 2 } });
    const selectors = [
      store.state$.pipe(map(project)),
      store.select('n'),
      store.select('n', { share: { resetOnRefCountZero: false } }),
      store.select('n', { share: { replay: 0 } }),
    ];
    selectors.forEach(record);
    store.setState({ n: 1 });
    expect(selectors.map((selector) => record(selector).values)).toEqual([
      [0, 1],
      [0, 1],
      [0, 1],
      [],
    ]);
  });

  it('gives the current value mid-write when the defaults are spelled out', () => {
    const store = new Store({ n: 0 });
    const n$ = store.select('n', { share: { replay: 1, resetOnRefCountZero: true } });
    let late;
    n$.subscribe((n) => {
      if (n !== 1) return;
      store.setState({ n: 2 });
      late = record(n$);
    });
    store.setState({ n: 1 });
    expect(late.values).toEqual([2]);
  });

  it('ends with the store, also when it is kept alive', () => {
    const [store, route] = [new Store({ n: 0 }), new BehaviorSubject(0)];
    const share = { resetOnRefCountZero: false };
    record(store.select('n', { share })).stop();
    record(store.select(route, (n) => n, { share })).stop();
    expect([openSubscriptions(store), route.observed]).toEqual([2, true]);
    store.destroy();
    expect([openSubscriptions(store), route.observed]).toEqual([0, false]);
  });

  it('refuses a bad setting where it is given', () => {
    expect(() => new Store({}, { share: { replay: -1 } })).toThrow('SLUICE001: share: replay');
    expect(() => new Store({ n: 0 }).select('n', { share: { windowTime: NaN } })).toThrow(
      'windowTime',
    );
  });
});
