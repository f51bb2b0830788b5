import { computed, linkedSignal, type Signal } from '@angular/core';
import { ɵorUndefined as orUndefined } from 'ngx-sluice/internal';

type Held<T> = { readonly value: T } | undefined;

/**
 * Follows `source`, and keeps its last value while it throws, as a resource's `value` does after a
 * failed load. With no value yet for this `owner`, it throws too.
 */
export function lastValueOf<T>(source: Signal<T>, owner: () => unknown): Signal<T> {
  const last = linkedSignal<{ next: Held<T>; user: unknown }, Held<T>>({
    source: () => ({ next: orUndefined(() => ({ value: source() })), user: owner() }),
    computation: ({ next, user }, previous) =>
      next ?? (previous?.source.user === user ? previous?.value : undefined),
  });
  return computed(() => (last() ?? { value: source() }).value);
}
