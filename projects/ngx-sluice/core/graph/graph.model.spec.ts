import fc from 'fast-check';
import { record } from 'ngx-sluice/testing';
import { selectByKey } from '../selectors/select-by-key';
import type { Selector } from '../selectors/selector';
import { batch } from '../store/batch';
import { Store } from '../store/store';

const keys = ['a', 'b', 'c'] as const;
const pick = fc.nat(50);
const write = fc.record({ store: fc.nat(1), key: fc.constantFrom(...keys), value: fc.nat(2) });
const step = fc.oneof(
  { weight: 3, arbitrary: write },
  { weight: 2, arbitrary: fc.record({ watch: pick }) },
  { weight: 1, arbitrary: fc.record({ unwatch: pick }) },
  { weight: 1, arbitrary: fc.record({ read: pick }) },
);
const shapes = fc.array(fc.array(pick, { minLength: 1, maxLength: 3 }), { maxLength: 10 });
const batches = fc.array(fc.array(step, { minLength: 1, maxLength: 5 }), { maxLength: 20 });

/** Few results, so that changes often cancel out part of the way down. */
const combine = (values: number[]) => values.reduce((sum, value) => sum * 2 + value) % 3;

type State = Record<string, number>;
const byName = {
  get: (state: State, key: string) => state[key],
  changedKeys: (before: State, after: State) => keys.filter((key) => before[key] !== after[key]),
};

function buildGraph(inputLists: number[][]) {
  const stores = [0, 1].map(() => new Store({ a: 0, b: 0, c: 0 }));
  const nodes: { selector: Selector<number>; recompute: () => number; runs: number }[] =
    stores.flatMap((store) =>
      // Two selectors of one key take turns at standing in for each other.
      [
        ['a', store.select('a')] as const,
        ['a', store.select('a')] as const,
        ['b', selectByKey(store.state$, 'b', byName)] as const,
        ['b', selectByKey(store.state$, 'b', byName)] as const,
        ['c', store.select((state) => state.c)] as const,
      ].map(([key, selector]) => ({ selector, recompute: () => store.snapshot[key], runs: 0 })),
    );
  for (const list of inputLists) {
    const inputs = list.map((n) => nodes[n % nodes.length]);
    const selectors = inputs.map(({ selector }) => selector) as [Selector<number>];
    const node = {
      selector: stores[0].select(...selectors, (...values) => (node.runs++, combine(values))),
      recompute: () => combine(inputs.map(({ recompute }) => recompute())),
      runs: 0,
    };
    nodes.push(node);
  }
  return { stores, nodes };
}

it('random selector graphs agree with plain recomputation', () => {
  fc.assert(
    fc.property(shapes, batches, (inputLists, script) => {
      const { stores, nodes } = buildGraph(inputLists);
      const watchers: { output; node; expected: number[] }[] = [];
      for (const steps of script) {
        for (const node of nodes) node.runs = 0;
        batch(() => {
          for (const step of steps) {
            if ('key' in step) {
              stores[step.store].patchState({ [step.key]: step.value });
            } else if ('watch' in step) {
              const node = nodes[step.watch % nodes.length];
              watchers.push({ output: record(node.selector), node, expected: [node.recompute()] });
            } else if ('unwatch' in step) {
              watchers.splice(step.unwatch % watchers.length, 1)[0]?.output.stop();
            } else {
              const { selector, recompute } = nodes[step.read % nodes.length];
              expect([selector.signal(), selector.value]).toEqual([recompute(), recompute()]);
            }
          }
        });
        for (const { output, node, expected } of watchers) {
          if (expected.at(-1) !== node.recompute()) expected.push(node.recompute());
          expect(output.values).toEqual(expected);
        }
        const pulls = steps.filter((step) => 'watch' in step || 'read' in step).length;
        expect(Math.max(...nodes.map(({ runs }) => runs))).toBeLessThanOrEqual(1 + pulls);
      }
    }),
    { numRuns: 300 },
  );
});
