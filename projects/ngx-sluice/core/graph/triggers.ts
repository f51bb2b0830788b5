/** The one thing that the graph needs of a writable signal. */
export interface Trigger {
  set(value: object): void;
}

/**
 * For each key that a signal depends on, what to set when its entry changes. Only the signals hold
 * their triggers, so a key leaves when the last of them is collected.
 */
export type Triggers<K> = Map<K, WeakRef<Trigger>>;

/** Call it at the write itself, which is how signals stay current in a batch. */
export function fire<K>(triggers: Triggers<K>, changedKeys: () => Iterable<K>): void {
  if (!triggers.size) return;
  let keys;
  try {
    keys = [...changedKeys()];
  } catch {
    // With no comparison to go by, each signal finds out for itself, errors included.
    keys = triggers.keys();
  }
  for (const key of keys) triggers.get(key)?.deref()?.set({});
}
