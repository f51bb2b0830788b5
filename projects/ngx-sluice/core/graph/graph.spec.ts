import { record } from 'ngx-sluice/testing';
import { boom, explode } from '../../spec-support/owner';
import type { Selector } from '../selectors/selector';
import { batch } from '../store/batch';
import { Store } from '../store/store';

const numbers = () => new Store({ a: 0, b: 0, c: 0 });

describe('a selector of several inputs', () => {
  it('runs no projector for a write that changes none of them', () => {
    const store = numbers();
    const project = jest.fn((a: number, b: number) => [a, b]);
    const pair$ = store.select(store.select('a'), store.select('b'), project);
    const before = pair$.value;
    store.patchState({ c: 1 });
    expect(pair$.value).toBe(before);
    expect(project).toHaveBeenCalledTimes(1);
  });

  it('fails with its first failing input, without running, and recovers', () => {
    const store = numbers();
    const early$ = store.select(({ a }) => (a ? explode() : 1));
    const late$ = store.select(({ a }) => (a ? JSON.parse('{') : 2));
    const project = jest.fn((b: number, early: number, late: number) => b + early + late);
    const sum$ = store.select(store.select('b'), early$, late$, project);
    const output = record(sum$);
    store.patchState({ a: 1 });
    expect([output.values, output.error, project.mock.calls.length]).toEqual([[3], boom, 1]);
    store.patchState({ a: 0 });
    expect(sum$.value).toBe(3);
  });
});

describe('a round', () => {
  it('visits each node once, though 2⁴⁰ paths lead to the last', () => {
    const store = numbers();
    let top$: Selector<number> = store.select('a');
    for (let layer = 0; layer < 40; layer++) {
      top$ = store.select(top$, top$, (left, right) => Math.max(left, right));
    }
    const output = record(top$);
    store.patchState({ a: 1 });
    expect(output.values).toEqual([0, 1]);
  });

  it('reaches 10,000 subscribers, each time', () => {
    const store = numbers();
    let sum = 0;
    for (let n = 0; n < 10_000; n++) store.select('a').subscribe((a) => (sum += a));
    store.patchState({ a: 1 });
    store.patchState({ a: 2 });
    expect(sum).toBe(30_000);
  });

  it('corrects a subscriber that joined between a write and its reversal', () => {
    const store = numbers();
    // Made first, so it has a node of its own: the watched one never sees the value in between.
    const copy$ = store.select(store.select('a'), (a) => a);
    const early = record(store.select('a'));
    store.patchState({ c: 1 }); // a node's first round goes through even without a change
    const late = batch(() => {
      store.patchState({ a: 1 });
      const output = record(copy$);
      store.patchState({ a: 0 });
      return output;
    });
    expect([early.values, late.values]).toEqual([[0], [1, 0]]);
  });
});
