/** What the graph needs of a writable signal. Set it at the write, so that a batch sees it. */
export interface Trigger {
  set(value: object): void;
  /** How many signals depend on it. */
  users: number;
}

/**
 * For each key that a signal depends on, what to set when its entry changes. A key leaves when the
 * last of its signals is collected.
 */
export type Triggers<K> = Map<K, Trigger>;
