import { type DBSchema, type IDBPDatabase, type IDBPTransaction, openDB } from 'idb';
import { ɵconnectionTo as connectionTo, ɵorUndefined as orUndefined } from 'ngx-sluice/internal';
import { abortedOnFreeze, closedOnFreeze } from '../db/frozen-page';
import { unawaited } from '../db/unawaited';
import type { CopyPlace, Log, Write } from './log';
import type { CopyRecord, StoredRecord } from './records';
import { REQUESTS_PER_TASK } from './slices';

/** That a copy exists. */
interface Head extends Omit<CopyPlace, 'maxAge'> {
  readonly copy: string;
  readonly savedAt?: number;
  readonly expiresAt: number;
}

interface Schema extends DBSchema {
  copies: { key: string; value: Head };
  records: { key: number; value: CopyRecord & { copy: string }; indexes: { copy: string } };
}

type Transaction = IDBPTransaction<Schema, ['copies', 'records'], 'readwrite'>;

const withDatabase = /* @__PURE__ */ connectionTo(open);

/** `onAnswer` hears each sign of life. */
export function indexedDbLog({ maxAge, ...place }: CopyPlace, onAnswer: () => void): Log {
  const { key, owner, version } = place;
  const copy = JSON.stringify([key, owner, version]);
  /** The connection of the last save. */
  let lastUsed: unknown;
  const heard = <T>(answer: T): T => (onAnswer(), answer);
  const isOwn = (head: Head): boolean => head.key === key && head.owner === owner;
  const isOutdated = (head: Head): boolean =>
    isOwn(head)
      ? head.copy !== copy || Date.now() - (head.savedAt as number) > maxAge
      : !(Date.now() <= head.expiresAt);

  async function read(tx: Transaction): ReturnType<Log['read']> {
    const records = tx.objectStore('records');
    const [head, orders] = await Promise.all([
      tx.objectStore('copies').get(copy),
      records.index('copy').getAllKeys(copy),
    ]);
    if (typeof heard(head)?.savedAt !== 'number') return undefined;
    // One request for all of them would be one long task.
    const found: unknown[] = [];
    while (orders.length > 0) {
      const next = orders.splice(0, REQUESTS_PER_TASK).map((order) => records.get(order));
      found.push(...heard(await Promise.all(next)));
    }
    return { savedAt: head?.savedAt as number, records: found as StoredRecord[] };
  }

  async function write(tx: Transaction, given: Write): Promise<boolean> {
    const { add, remove = [], mayCreate, savedAt, needs } = given;
    const [copies, records] = [tx.objectStore('copies'), tx.objectStore('records')];
    // An erasure of the site's data closes every connection, so the usual save has nothing to ask.
    const isKnown = savedAt !== undefined && tx.db === lastUsed;
    const count = isKnown
      ? Promise.resolve(1)
      : needs === undefined
        ? copies.count(copy)
        : records.count(needs);
    unawaited(count);
    const setsHead = savedAt !== undefined || !(await count);
    if (setsHead && !mayCreate) return false;
    if (setsHead)
      unawaited(copies.put({ ...place, copy, savedAt, expiresAt: Date.now() + maxAge }));
    for (const record of add) unawaited(records.add({ ...record, copy }));
    for (const order of remove) unawaited(records.delete(order));
    tx.commit?.();
    const wasThere = (await count) > 0;
    if (mayCreate)
      void tx.done.then(
        () => (lastUsed = tx.db),
        () => undefined,
      );
    return wasThere;
  }

  return {
    async prune() {
      const heads = await transact('readonly', (tx) => tx.objectStore('copies').getAll());
      if (heard(heads).some(isOutdated)) await eraseWhere(isOutdated);
    },
    erase: () => eraseWhere(isOwn, copy).then(heard),
    read: () => transact('readonly', read),
    write: (given) => transact('readwrite', (tx) => write(tx, given)).then(heard),
  };
}

function eraseWhere(matches: (head: Head) => boolean, also?: string): Promise<void> {
  return transact('readwrite', async (tx) => {
    const [copies, records] = [tx.objectStore('copies'), tx.objectStore('records')];
    const names = (await copies.getAll()).filter(matches).map(({ copy }) => copy);
    for (const name of new Set(names.concat(also ?? []))) {
      unawaited(copies.delete(name));
      for (const order of await records.index('copy').getAllKeys(name))
        unawaited(records.delete(order));
    }
  });
}

function transact<T>(mode: IDBTransactionMode, work: (tx: Transaction) => Promise<T>): Promise<T> {
  return withDatabase(async (db) => {
    const tx = db.transaction(['copies', 'records'], mode as 'readwrite');
    try {
      return (await abortedOnFreeze(tx, Promise.all([work(tx), tx.done])))[0];
    } catch (error) {
      // The requests of an aborted transaction say only that it was aborted, and not why.
      const cause = tx.error ?? error;
      // A request that throws leaves the earlier ones to be committed.
      orUndefined(() => tx.abort());
      throw cause;
    }
  });
}

async function open(): Promise<IDBPDatabase<Schema>> {
  const db = await openDB<Schema>('ngx-sluice-copy', 1, {
    upgrade(created) {
      created.createObjectStore('copies', { keyPath: 'copy' });
      created
        .createObjectStore('records', { keyPath: 'order', autoIncrement: true })
        .createIndex('copy', 'copy');
    },
  });
  return closedOnFreeze(db);
}
