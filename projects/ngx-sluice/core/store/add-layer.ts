import { untracked } from '@angular/core';
import { assertWritable } from '../graph/purity';
import { transact } from '../graph/rounds';
import type { Kernel } from '../kernel/kernel';
import type { Layer } from '../state/layered-state';

/** `StoreHandle.addLayer`. */
export function addLayer<S>(
  kernel: Kernel<S>,
  apply: (state: S) => S,
): { refresh(): void; remove(): void } {
  const layer: Layer<S> = { apply, onThrow: (error) => kernel.report(error) };
  const change = (work: () => void): void => {
    assertWritable(kernel.name);
    untracked(() => transact(work));
  };
  change(() => kernel.ended || kernel.addLayer(layer));
  return {
    refresh: () => change(() => kernel.layers?.has(layer) && !kernel.ended && kernel.refresh()),
    remove: () => change(() => kernel.withdraw([layer])),
  };
}
