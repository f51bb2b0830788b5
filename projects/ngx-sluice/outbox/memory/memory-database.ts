import type { Renaming } from '../db/database';
import type { StoredEntry } from '../db/entry';
import type { Platform } from '../platform';

/** The outbox's database, in memory. It has no guards, which are only for earlier releases. */
export function memoryDatabase(): Platform['carryOut'] {
  const queues = new Map<string, [Map<number, StoredEntry>, Map<unknown, Renaming>]>();
  let lastOrder = 0;

  return async ({ rewrite, remove, rename, append, read, after }, { key, owner }) => {
    const name = JSON.stringify([key, owner]);
    const [entries, renamings] = queues.get(name) ?? [new Map(), new Map()];
    queues.set(name, [entries, renamings]);
    for (const { entry, replaces } of rewrite)
      if (entries.has(replaces.order))
        entries.set(replaces.order, { ...entry, order: replaces.order });
    for (const { order } of remove) entries.delete(order);
    for (const { needs, ...renaming } of rename)
      if (!needs || entries.has(needs.order)) renamings.set(renaming.id, renaming);
    for (const { entry, replaces } of append) {
      if (replaces && !entries.delete(replaces.order)) continue;
      if (entry.kind === 'create') renamings.delete(entry.id);
      entries.set(++lastOrder, { ...entry, order: lastOrder });
    }
    const named = new Set(read.map(({ order }) => order));
    return {
      entries: [...entries.values()].filter(
        ({ order }) => named.has(order) || order > (after?.order ?? 0),
      ),
      end: { order: lastOrder, connection: queues },
      isWhole: !after,
      renamings: after ? [] : [...renamings.values()],
      strayGuards: [],
    };
  };
}
