import { SluiceError } from 'ngx-sluice/operators';
import { isObservable, type Observable } from 'rxjs';
import { DerivedNode } from '../graph/derived-node';
import type { GraphNode } from '../graph/graph-node';
import type { KeyLookup } from '../graph/key-index';
import { KeyedNode } from '../graph/keyed-node';
import type { Kernel } from '../store/kernel';
import { NodeSelector } from './node-selector';
import { selectFromStreams } from './select-from-streams';
import type { SelectOptions } from './selector';

declare const ngDevMode: unknown;

type Projector = (...values: unknown[]) => unknown;

const stateKeys: KeyLookup<Record<PropertyKey, unknown>, PropertyKey, unknown> = {
  get: (state, key) => state[key],
  changedKeys: (before, after, watched) =>
    [...watched.keys()].filter((key) => !Object.is(before[key], after[key])),
};

/** Tells the forms of `Store.select` apart, and builds the selector. */
export function select<S>(kernel: Kernel<S>, args: unknown[]): Observable<unknown> {
  const [first] = args;
  const projectAt = args.findIndex((argument) => typeof argument === 'function');
  const options = args[Math.max(projectAt, 0) + 1] as SelectOptions<unknown> | undefined;
  const equal = options?.equal;
  const share = options?.share ? { ...kernel.share, ...options.share } : kernel.share;
  const state = kernel.visible as GraphNode<never>;
  let project = args[projectAt] as Projector;
  let inputs: unknown[] | undefined;

  if (projectAt === 0) {
    return new NodeSelector(kernel, new DerivedNode([state], project, equal), share);
  } else if (projectAt > 0) {
    inputs = args.slice(0, projectAt);
  } else if (['string', 'number', 'symbol'].includes(typeof first)) {
    const node = new KeyedNode(state, first as PropertyKey, stateKeys, equal);
    return new NodeSelector(kernel, node, share);
  } else if (first && typeof first === 'object' && !isObservable(first)) {
    const names = Object.keys(first);
    inputs = Object.values(first);
    project = (...values) => Object.fromEntries(names.map((name, at) => [name, values[at]]));
  }

  if (inputs?.every((input) => input instanceof NodeSelector)) {
    const nodes = inputs.map((input) => NodeSelector.partsOf(input)[0]);
    return new NodeSelector(kernel, new DerivedNode(nodes, project, equal), share);
  }
  if (inputs?.every(isObservable)) return selectFromStreams(kernel, inputs, project, equal, share);
  throw new SluiceError(
    7,
    `${kernel.name}: select`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      'takes a key, a function, observables and then a function, or an object of observables. ' +
        'If an input is undefined, declare its field before the one that uses it.',
  );
}
