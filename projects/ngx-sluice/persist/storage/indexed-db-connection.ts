import { openDB, unwrap } from 'idb';
import { ɵconnectionTo as connectionTo } from 'ngx-sluice/internal';

const withDatabase = /* @__PURE__ */ connectionTo(() =>
  openDB('ngx-sluice', undefined, { upgrade: (db) => void db.createObjectStore('state') }),
);

/** Runs `work` in a transaction, and resolves to its result once that is complete. */
export function inTransaction<T>(
  mode: IDBTransactionMode,
  work: (records: IDBObjectStore) => Promise<T> | T,
): Promise<T> {
  return withDatabase(async (db) => {
    // Unwrapped, as a wrapped write makes a promise that nobody awaits, and hides why it was aborted.
    const transaction = unwrap(db).transaction('state', mode);
    const completed = new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error);
    });
    // Both, as Chromium reads a large value from its file after the transaction is complete.
    const [result] = await Promise.all([
      (async () => work(transaction.objectStore('state')))(),
      completed,
    ]);
    return result;
  });
}
