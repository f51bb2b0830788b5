import { SluiceError } from 'ngx-sluice/operators';
import { isObservable, type Observable } from 'rxjs';
import { BAD_ARGUMENT } from '../error-codes';
import { DerivedNode, distinct } from '../graph/derived-node';
import { TupleNode } from '../graph/tuple-node';
import type { Kernel } from '../kernel/kernel';
import { freezeDeeply } from '../state/freeze-deeply';
import { NodeSelector } from './node-selector';
import { selectFromStreams } from './select-from-streams';
import type { SelectOptions } from './selector';

type Projector = (...values: unknown[]) => unknown;

/** Tells the forms of `Store.select` apart, and builds the selector. */
export function select<S>(kernel: Kernel<S>, args: unknown[]): Observable<unknown> {
  const [first] = args;
  const projectAt = args.findIndex((argument) => typeof argument === 'function');
  const options = args[Math.max(projectAt, 0) + 1] as SelectOptions<unknown> | undefined;
  const equal = options?.equal;
  const share = options?.share ? { ...kernel.share, ...options.share } : kernel.share;
  const state = kernel.visible;
  let project = args[projectAt] as Projector;
  let inputs: unknown[] | undefined;

  if (projectAt >= 0) {
    inputs = args.slice(0, projectAt);
  } else if (typeof first === 'string' || typeof first === 'number' || typeof first === 'symbol') {
    return new NodeSelector(kernel, distinct(state.nodeOf(first as keyof S), equal), share);
  } else if (first && typeof first === 'object' && !isObservable(first)) {
    const names = Object.keys(first);
    inputs = Object.values(first);
    project = (...values) => Object.fromEntries(names.map((name, at) => [name, values[at]]));
  }

  if ((typeof ngDevMode === 'undefined' || ngDevMode) && kernel.freeze === 'strict') {
    const unfrozen = project;
    project = (...values) => freezeDeeply(unfrozen(...values), 'strict');
  }

  if (projectAt === 0)
    return new NodeSelector(kernel, new DerivedNode(state, project, equal), share);
  if (inputs?.every((input) => input instanceof NodeSelector)) {
    const nodes = inputs.map((input) => NodeSelector.partsOf(input)[0]);
    const node =
      nodes.length === 1
        ? new DerivedNode(nodes[0], project, equal)
        : new DerivedNode(new TupleNode(nodes), (values) => project(...values), equal);
    return new NodeSelector(kernel, node, share);
  }
  if (inputs?.every(isObservable)) return selectFromStreams(kernel, inputs, project, equal, share);
  throw new SluiceError(
    BAD_ARGUMENT,
    `${kernel.name}: select`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      'takes a key, a function, observables and then a function, or an object of observables. ' +
        'If an input is undefined, declare its field before the one that uses it.',
  );
}
