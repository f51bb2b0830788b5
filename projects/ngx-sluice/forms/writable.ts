import { computed, type Signal, untracked, type WritableSignal } from '@angular/core';

/** A writable signal that reads from `read`, and hands what is set to `write`. */
export function writable<T>(read: Signal<T>, write: (next: T) => void): WritableSignal<T> {
  // Angular takes any signal with a `set` for a writable one. Only its type has a private brand.
  return Object.assign(
    computed(() => read()),
    {
      set: (next: T) => untracked(() => write(next)),
      update: (change: (value: T) => T) => untracked(() => write(change(read()))),
      asReadonly: () => read,
    },
  ) as WritableSignal<T>;
}
