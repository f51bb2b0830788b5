import { createStore, get, promisifyRequest } from 'idb-keyval';
import type { StateStorage } from './state-storage';

/**
 * An asynchronous storage for states too large for `localStorage`. It uses the object store `state`
 * of the database `ngx-sluice`, which it opens on first use, so it is safe to call on the server.
 *
 * @example
 * ```ts
 * const { ready } = persist(store, { key: 'catalogue', storage: indexedDbStorage() });
 * await ready;
 * ```
 */
export function indexedDbStorage(): StateStorage {
  const database = createStore('ngx-sluice', 'state');

  const commit = (change: (records: IDBObjectStore) => void): Promise<void> =>
    database('readwrite', (records) => {
      change(records);
      // An automatic commit waits for a callback in the page, which a closing page never runs.
      records.transaction.commit?.();
      return promisifyRequest(records.transaction);
    });

  return {
    getItem: (key) => get<string>(key, database),
    setItem: (key, text) => commit((records) => records.put(text, key)),
    removeItem: (key) => commit((records) => records.delete(key)),
  };
}
