import { ɵorUndefined as orUndefined } from 'ngx-sluice/internal';

// A page that the browser has frozen runs no code, so whatever it holds of a database blocks every other tab.

/** Otherwise a tab that erases the database would wait for this one, and every tab for that. */
export function closedOnFreeze<DB extends Pick<IDBDatabase, 'close'>>(db: DB): DB {
  document.addEventListener('freeze', () => db.close(), { once: true });
  return db;
}

/** For `work` that keeps a transaction open while it waits. The connection tries it again when the page wakes. */
export function abortedOnFreeze<T>(
  transaction: Pick<IDBTransaction, 'abort'>,
  work: Promise<T>,
): Promise<T> {
  const abort = (): void => orUndefined(() => transaction.abort());
  document.addEventListener('freeze', abort);
  return work.finally(() => document.removeEventListener('freeze', abort));
}
