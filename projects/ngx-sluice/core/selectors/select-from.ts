import { SluiceError } from 'ngx-sluice/operators';
import { BAD_ARGUMENT } from '../error-codes';
import type { Kernel } from '../kernel/kernel';
import { NodeSelector } from './node-selector';
import { select } from './select';
import type { Selector, ValuesOf } from './selector';

/**
 * `select` for a function that has selectors and no store. The result belongs to the first input's
 * store: it is shared as that store's selectors are, and ends with it.
 *
 * @example
 * const lengthOf = (list$: Selector<unknown[]>) => selectFrom(list$, (list) => list.length);
 */
export function selectFrom<I extends readonly [Selector<unknown>, ...Selector<unknown>[]], R>(
  ...args: [...inputs: I, project: (...values: ValuesOf<I>) => R]
): Selector<R> {
  const inputs: unknown[] = args.slice(0, -1);
  if (inputs.length > 0 && inputs.every((input) => input instanceof NodeSelector)) {
    return select(NodeSelector.partsOf(inputs[0])[1] as Kernel<object>, args) as Selector<R>;
  }
  throw new SluiceError(
    BAD_ARGUMENT,
    'selectFrom: input',
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      'must be a selector. A pipe or a plain observable input makes it a plain observable.',
  );
}
