import { createStore, promisifyRequest, type UseStore } from 'idb-keyval';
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
  return {
    getItem: (key) => request<string | undefined>('readonly', (records) => records.get(key)),
    setItem: (key, text) => request('readwrite', (records) => records.put(text, key)),
    removeItem: (key) => request('readwrite', (records) => records.delete(key)),
  };
}

/** One connection for the page, so that stores which come and go leave none behind. */
let connection: UseStore | undefined;

function request<T>(
  mode: IDBTransactionMode,
  start: (records: IDBObjectStore) => IDBRequest<T>,
): Promise<T> {
  connection ??= createStore('ngx-sluice', 'state');
  return connection(mode, (records) => {
    const { transaction } = records;
    transaction.db.onversionchange = disconnect;
    const started = start(records);
    // An automatic commit waits for a callback in the page, which a closing page never runs. That
    // holds for reads too, and an open read blocks the write behind it.
    transaction.commit?.();
    // Chromium reads a large value from its file after the transaction is complete.
    return Promise.all([promisifyRequest(started), promisifyRequest(transaction)]).then(
      ([result]) => result,
    );
  });
}

/** An open connection would block `deleteDatabase`, and with it every tab that opens afterwards. */
function disconnect(this: IDBDatabase): void {
  this.close();
  connection = undefined;
}
