import { SluiceError } from 'ngx-sluice/operators';
import { BAD_ARGUMENT } from '../error-codes';
import type { Kernel } from '../kernel/kernel';
import { NodeSelector } from '../selectors/node-selector';
import type { Store } from './store';

/** A store's private side, reached without a member on `Store`. `caller` is for the error. */
export function kernelOf<S extends object>(store: Store<S>, caller: string): Kernel<S> {
  const state$ = (store as Store<S> | undefined)?.state$;
  if (state$ instanceof NodeSelector) return NodeSelector.partsOf(state$)[1] as Kernel<S>;
  throw new SluiceError(
    BAD_ARGUMENT,
    `${caller}: store`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      'must be a Store. If a service holds its store in a field, pass that field.',
  );
}
