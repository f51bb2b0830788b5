import type { StoreHandle } from 'ngx-sluice';
import { Entities } from 'ngx-sluice/entities';
import type { ɵRestore as Restore } from 'ngx-sluice/internal';
import { preferKnown, type Row, type Rows } from './row';
import type { Table } from './table';

/** Begins a read of the rows that `persist` has stored. It is older than all that the server says. */
export function beginRestore(
  handle: StoreHandle<Record<PropertyKey, Rows>>,
  key: PropertyKey,
  table: Table,
): Restore {
  const { clock, sweptAt, rows: initial } = table;
  const close = clock.openRead(0);
  let wasReplaced = false;
  const isSuperseded = (): boolean => wasReplaced || table.sweptAt > sweptAt;

  const watch = handle.changes$.subscribe(({ previous, state, origin, label }) => {
    // What the application itself writes there is its own affair, and wins as under any other key.
    const isForeign = origin === 'app' && !label?.startsWith(`${String(key)}.`);
    wasReplaced ||= isForeign && previous[key] !== state[key];
    // A blocked storage keeps the restore open for good.
    if (isSuperseded()) close();
  });

  function merge(stored: unknown): unknown {
    const { rows } = table;
    if (isSuperseded()) return rows;
    // A value of another shape cannot be merged, and goes by the rule for any other key.
    if (!(stored instanceof Entities) || stored.idKey !== rows.idKey)
      return rows === initial ? stored : rows;
    let merged = stored as Rows;
    for (const [id, news] of clock.news) {
      const old = merged.get(id) as Row | undefined;
      const row = old ? table.newestOf(old, rows.get(id), news, 0) : rows.get(id);
      if (!row) merged = merged.remove(id);
      // An answer about a row that was not yet known has met no version to be compared with.
      else if (!(table.lead(row, old) < 0)) merged = merged.upsert([preferKnown(row, old)]);
    }
    return merged;
  }

  return {
    get isSuperseded(): boolean {
      return isSuperseded();
    },
    merge,
    end(): void {
      wasReplaced = true;
      watch.unsubscribe();
      close();
    },
  };
}
