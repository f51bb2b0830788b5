import type { StoreHandle } from 'ngx-sluice';
import { Entities } from 'ngx-sluice/entities';
import type { ɵRestore as Restore } from 'ngx-sluice/internal';
import type { ConfirmedRows } from './confirmed-rows';
import { Reading } from './reading';
import type { Rows } from './row';

/** Begins a read of the rows that `persist` has stored. It is older than all that the server says. */
export function beginRestore(
  handle: StoreHandle<Record<PropertyKey, Rows>>,
  key: PropertyKey,
  rows: ConfirmedRows,
): Restore {
  const reading = new Reading(rows, 'restore');
  const completedLoads = rows.completedLoads;
  let wasReplaced = false;
  // What the application itself writes there is its own affair, and wins as under any other key.
  const writes = handle.changes$.subscribe(({ previous, state, origin, label }) => {
    const isOwn = label?.startsWith(`${rows.label}.`);
    wasReplaced ||= origin === 'app' && previous[key] !== state[key] && !isOwn;
  });
  const isSuperseded = (): boolean => wasReplaced || rows.completedLoads > completedLoads;
  return {
    get isSuperseded(): boolean {
      return isSuperseded();
    },
    merge(stored) {
      if (isSuperseded()) return rows.overlay.confirmed;
      return stored instanceof Entities ? reading.over(stored) : stored;
    },
    end: () => writes.unsubscribe(),
  };
}
