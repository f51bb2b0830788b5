import { type DBSchema, type IDBPDatabase, openDB } from 'idb';
import { ɵconnectionTo as connectionTo, ɵisEqual as isEqual } from 'ngx-sluice/internal';
import type { Entry, Place, StoredEntry } from './entry';
import { abortedOnFreeze, closedOnFreeze } from './frozen-page';
import { gatherGuards, guardsFor } from './guards';
import { unawaited } from './unawaited';

/** A tab that slept through the answer may still use a temporary id. After a week, none does. */
const ID_LIFETIME_MS = 7 * 24 * 3600_000;

/** A temporary id, and the one that the server gave its record. They are the same if it gave none, or with `isKept` that very one. */
export interface Renaming {
  readonly id: Entry['id'];
  readonly newId: Entry['id'];
  readonly isKept?: boolean;
  readonly time: number;
  /** That of the create, if its entry was still there. */
  readonly token?: string;
}

/**
 * How far a queue has been read. The places begin at 1 again when the site's data is erased, which closes
 * every connection. So a place means something only on the connection that read it.
 */
export interface Cursor {
  readonly order: number;
  readonly connection: object;
}

/** What one transaction is to do, in this order. */
export interface Plan {
  /** Each takes the place of the entry that it `replaces`, if that is still there. */
  readonly rewrite: readonly { readonly entry: Entry; readonly replaces: StoredEntry }[];
  readonly remove: readonly StoredEntry[];
  /** One that `needs` an entry is left out if that is gone, as its temporary id may stand for another record by now. */
  readonly rename: readonly (Renaming & { readonly needs?: StoredEntry })[];
  /** Each goes to the end. One that `replaces` an entry is left out if that is gone. */
  readonly append: readonly { readonly entry: Entry; readonly replaces?: StoredEntry }[];
  /** Reads these entries, and all that come `after` that place. With none, it reads the whole queue. */
  readonly read: readonly StoredEntry[];
  readonly after: Cursor | undefined;
}

export interface Findings {
  /** In order. */
  readonly entries: StoredEntry[];
  /** The last place that was read, in any queue. */
  readonly end: Cursor;
  readonly isWhole: boolean;
  /** Only from a read of the whole queue. */
  readonly renamings: Renaming[];
  /** An earlier release has discarded their bulk action. */
  readonly strayGuards: StoredEntry[];
}

interface Schema extends DBSchema {
  changes: { key: number; value: Entry; indexes: { queue: [key: string, owner: string] } };
  ids: { key: [key: string, owner: string, id: string | [string | [string]]]; value: Renaming };
}

const withDatabase = /* @__PURE__ */ connectionTo(open);

const readOn = /* @__PURE__ */ new WeakMap<StoredEntry, object>();

/** Carries a plan out, and resolves once its transaction is complete. */
export async function carryOut(plan: Plan, place: Place): Promise<Findings> {
  if (!navigator.locks) throw new TypeError('Web Locks are missing. They need HTTPS or localhost.');
  return withDatabase((db) => transact(db, plan, place));
}

/** The renamings that nothing can need any more, now that the queue is empty, unless another refers to it. */
export async function forgetOldIds(renamings: readonly Renaming[], place: Place): Promise<void> {
  const old = renamings.filter(({ time }) => Date.now() - time > ID_LIFETIME_MS);
  if (old.length === 0) return;
  await withDatabase(async (db) => {
    const needed = new Set(
      (await db.getAll('changes')).flatMap(({ owner, waitsFor }) =>
        owner === place.owner ? (waitsFor?.map(([, id]) => `${id}`) ?? []) : [],
      ),
    );
    const { store, done } = db.transaction('ids', 'readwrite');
    const unneeded = old.filter(({ id }) => !needed.has(`${id}`));
    await Promise.all([...unneeded.map((renaming) => store.delete(idKey(place, renaming))), done]);
  });
}

async function open(): Promise<IDBPDatabase<Schema>> {
  // Without a lock no tab could send what is stored, so nothing may be.
  await navigator.locks.request('ngx-sluice-outbox', { mode: 'shared' }, () => undefined);
  const db = await openDB<Schema>('ngx-sluice-outbox', 1, {
    upgrade(created) {
      const changes = created.createObjectStore('changes', {
        keyPath: 'order',
        autoIncrement: true,
      });
      changes.createIndex('queue', ['key', 'owner']);
      created.createObjectStore('ids');
    },
  });
  return closedOnFreeze(db);
}

async function transact(db: IDBPDatabase<Schema>, plan: Plan, place: Place): Promise<Findings> {
  const { rewrite, remove, rename, append, read } = plan;
  const after = plan.after?.connection === db ? plan.after.order : undefined;
  const { key, owner } = place;
  const writes = [rewrite, remove, rename, append].some(({ length }) => length > 0);
  // Only `fixed` says that an action may have been sent.
  const isVital = append.length > 0 || rewrite.some(({ entry }) => entry.fixed);
  const transaction = db.transaction(
    ['changes', 'ids'],
    (writes ? 'readwrite' : 'readonly') as 'readwrite',
    { durability: isVital ? 'strict' : 'default' },
  );
  const [changes, ids] = [transaction.objectStore('changes'), transaction.objectStore('ids')];

  function erase({ order, guards = [] }: StoredEntry): void {
    // A place is never given out twice, so a range with no gap holds nothing else.
    const last = order + guards.length;
    if (guards.at(-1)?.order === last) unawaited(changes.delete(IDBKeyRange.bound(order, last)));
    else for (const each of [{ order }, ...guards]) unawaited(changes.delete(each.order));
  }

  const lookUp = (wanted: StoredEntry[]): Promise<(Entry | undefined)[]> =>
    abortedOnFreeze(transaction, Promise.all(wanted.map(({ order }) => changes.get(order))));

  async function request(): Promise<Findings> {
    const conditions = [
      ...[...rewrite, ...append].flatMap(({ replaces }) => replaces ?? []),
      ...rename.flatMap(({ needs }) => needs ?? []),
      ...remove.filter((entry) => readOn.get(entry) !== db),
    ];
    const present = conditions.length ? await lookUp(conditions) : [];
    const gone = new Set(
      conditions.filter(({ token }, at) => !present[at] || !isEqual(present[at].token, token)),
    );
    for (const { entry, replaces } of rewrite)
      if (!gone.has(replaces)) unawaited(changes.put({ ...entry, order: replaces.order }));
    for (const entry of remove) if (!gone.has(entry)) erase(entry);
    for (const { needs, ...renaming } of rename)
      if (!gone.has(needs as StoredEntry)) unawaited(ids.put(renaming, idKey(place, renaming)));
    for (const { entry, replaces } of append) {
      if (replaces && gone.has(replaces)) continue;
      if (replaces) erase(replaces);
      // A temporary id that is used again stands for this record from now on.
      if (entry.kind === 'create')
        for (const each of idKeys(place, entry.id)) unawaited(ids.delete(each));
      for (const each of [entry, ...guardsFor(entry, replaces)]) unawaited(changes.add(each));
    }
    const found = Promise.all([
      Promise.all(read.map(({ order }) => changes.get(order))),
      after === undefined
        ? changes.index('queue').getAll([key, owner])
        : changes.getAll(IDBKeyRange.lowerBound(after, true)),
      after === undefined ? ids.getAll(IDBKeyRange.bound([key, owner], [key, owner, [[[]]]])) : [],
    ]);
    transaction.commit?.();
    const [named, later, renamings] = await found;
    const isOwn = (entry?: Entry): entry is StoredEntry =>
      entry?.key === key && entry.owner === owner;
    const { changes: fresh, strays } = gatherGuards(later.filter(isOwn));
    // What has taken an entry's place is of an erased database, and among the fresh ones.
    const again = named.flatMap((entry, at) =>
      isOwn(entry) && isEqual(entry.token, read[at].token)
        ? { ...entry, guards: read[at].guards }
        : [],
    );
    const entries = [...new Map([...again, ...fresh].map((each) => [each.order, each])).values()];
    for (const entry of [...entries, ...strays]) readOn.set(entry, db);
    return {
      entries: entries.sort((a, b) => a.order - b.order),
      strayGuards: strays,
      end: { order: later.at(-1)?.order ?? after ?? 0, connection: db },
      isWhole: after === undefined,
      renamings,
    };
  }

  // Both, as Chromium reads a large value from its file after the transaction is complete.
  const [findings] = await Promise.all([request(), transaction.done]).catch((error: unknown) => {
    // The requests of an aborted transaction say only that it was aborted, and not why.
    throw transaction.error ?? error;
  });
  return findings;
}

function idKey(place: Place, { id, newId, isKept }: Renaming): Schema['ids']['key'] {
  const [replaced, stayed, kept] = idKeys(place, id);
  return id !== newId ? replaced : isKept ? kept : stayed;
}

/** An id that stayed is in a list, and one that was kept in two, which puts it beyond the range that earlier releases read. */
function idKeys({ key, owner }: Place, id: Entry['id']): Schema['ids']['key'][] {
  const text = JSON.stringify(id);
  return [
    [key, owner, text],
    [key, owner, [text]],
    [key, owner, [[text]]],
  ];
}
