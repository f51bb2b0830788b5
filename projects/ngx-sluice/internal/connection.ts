type Database = Pick<IDBDatabase, 'close'> & EventTarget;

/** Runs `work` on an open connection. It may be run again, if it loses its connection. */
export type Connection<DB> = <T>(work: (db: DB) => Promise<T>) => Promise<T>;

/** Keeps one connection to a database for the page, so that stores which come and go leave none behind. */
export function connectionTo<DB extends Database>(open: () => Promise<DB>): Connection<DB> {
  const connections = new WeakMap<IDBFactory, Promise<DB>>();

  function connect(): Promise<DB> {
    const connection =
      connections.get(indexedDB) ??
      open().then((db) => {
        // An open connection would block `deleteDatabase`, and with it every tab that opens afterwards.
        db.addEventListener('versionchange', () => db.close());
        return db;
      });
    connections.set(indexedDB, connection);
    return connection;
  }

  return async (work) => {
    for (let tries = 1; ; tries++) {
      const used = connect();
      let db: DB | undefined;
      try {
        return await whileOpen((db = await used), work);
      } catch (error) {
        // Safari can lose a connection without a `close` event. An erasure aborts what is open, which may
        // be the second try.
        const isErased = (error as Error)?.name === 'AbortError';
        const isLost =
          isErased || ['InvalidStateError', 'UnknownError'].includes((error as Error)?.name);
        if (isLost) db?.close();
        if ((isLost || !db) && connections.get(indexedDB) === used) connections.delete(indexedDB);
        if (!isLost || tries >= (isErased ? 3 : 2)) throw error;
      }
    }
  };
}

/** When the site's data is cleared, Chromium closes the connection, and may never end a transaction on it. */
function whileOpen<DB extends Database, T>(db: DB, work: (db: DB) => Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const lose = (): void =>
      reject(new DOMException('The database was closed.', 'InvalidStateError'));
    const working = work(db);
    db.addEventListener('close', lose);
    void working.then(resolve, reject).finally(() => db.removeEventListener('close', lose));
  });
}
