import { createStore, promisifyRequest } from 'idb-keyval';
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

  const request = <T>(
    mode: IDBTransactionMode,
    start: (records: IDBObjectStore) => IDBRequest<T>,
  ): Promise<T> =>
    database(mode, (records) => {
      const started = start(records);
      // An automatic commit waits for a callback in the page, which a closing page never runs. That
      // holds for reads too, and an open read blocks the write behind it.
      records.transaction.commit?.();
      return promisifyRequest<T>(records.transaction).then(() => started.result);
    });

  return {
    getItem: (key) => request<string | undefined>('readonly', (records) => records.get(key)),
    setItem: (key, text) => request('readwrite', (records) => records.put(text, key)),
    removeItem: (key) => request('readwrite', (records) => records.delete(key)),
  };
}
