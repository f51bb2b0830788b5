import { createStore, type UseStore } from 'idb-keyval';

/** One connection for the page, so that stores which come and go leave none behind. */
let connection: UseStore | undefined;

/**
 * Runs `work` in a transaction, and resolves to its result once that is complete. Safari can lose a
 * connection without a `close` event, so a failure of that kind is tried again on a new one.
 */
export async function inTransaction<T>(
  mode: IDBTransactionMode,
  work: (records: IDBObjectStore) => Promise<T> | T,
): Promise<T> {
  const used = connect();
  try {
    return await attempt(used, mode, work);
  } catch (error) {
    if (!['InvalidStateError', 'UnknownError'].includes((error as Error)?.name)) throw error;
    if (connection === used) connection = undefined;
    return attempt(connect(), mode, work);
  }
}

function attempt<T>(
  use: UseStore,
  mode: IDBTransactionMode,
  work: (records: IDBObjectStore) => Promise<T> | T,
): Promise<T> {
  return use(mode, async (records) => {
    const { transaction } = records;
    const { db } = transaction;
    // An open connection would block `deleteDatabase`, and with it every tab that opens afterwards.
    db.onversionchange = () => db.close();
    const completed = new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error);
    });
    // Both, as Chromium reads a large value from its file after the transaction is complete.
    const [result] = await Promise.all([(async () => work(records))(), completed]);
    return result;
  });
}

function connect(): UseStore {
  return (connection ??= createStore('ngx-sluice', 'state'));
}
