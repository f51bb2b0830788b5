import { computed, linkedSignal, type Signal } from '@angular/core';
import { ɵorUndefined as orUndefined } from 'ngx-sluice/internal';

/**
 * Follows `source`, and keeps its last value while it throws, as a resource's `value` does after a
 * failed load. With no value yet, it throws too.
 */
export function lastValueOf<T>(source: Signal<T>): Signal<T> {
  const last = linkedSignal<{ value: T } | undefined, { value: T } | undefined>({
    source: () => orUndefined(() => ({ value: source() })),
    computation: (next, previous) => next ?? previous?.value,
  });
  return computed(() => (last() ?? { value: source() }).value);
}
