/**
 * Controls a persisted store. The promises resolve even when the storage fails; the failure goes to
 * `ErrorHandler`.
 *
 * @example
 * ```ts
 * const saved = persist(store, { key: 'draft' });
 * await saved.clear();
 * ```
 */
export interface Persistence {
  /** Resolves when the stored state is in the store, or is known to be absent or unusable. */
  readonly ready: Promise<void>;
  /**
   * Saves unsaved changes now. On `indexedDbStorage()`, it resolves when the transaction has
   * completed. Chromium writes `localStorage` to disk later: if version 156 is killed 2 s after a
   * flush it loses the save, and after 8 s it does not.
   */
  flush(): Promise<void>;
  /**
   * Removes the stored text, even a newer version's. The store keeps its state, and the keys that
   * change later are saved.
   */
  clear(): Promise<void>;
  /**
   * Saves what is due, and lets go of the store at once: no later write reaches the key, and an
   * unfinished restore never reaches the store. Resolves when that save is over.
   */
  stop(): Promise<void>;
}
