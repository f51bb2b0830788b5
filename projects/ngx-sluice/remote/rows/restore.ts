import type { StoreHandle } from 'ngx-sluice';
import { Entities } from 'ngx-sluice/entities';
import type { ɵRestore as Restore } from 'ngx-sluice/internal';
import type { ConfirmedRows } from './confirmed-rows';
import { Reading } from './reading';
import type { Rows } from './row';

/** With fewer events than this, the facts that a restore has yet to read are not worth summing up. */
const MIN_EVENTS = 100;

/** Begins a read of the rows that `persist` has stored. It is older than all that the server says. */
export function beginRestore(
  handle: StoreHandle<Record<PropertyKey, Rows>>,
  key: PropertyKey,
  rows: ConfirmedRows,
): Restore {
  const { completedLoads, overlay } = rows;
  const initial = overlay.confirmed;
  /** None once the restore is superseded or over. */
  let reading: Reading | undefined = new Reading(rows, 'restore');
  let events = 0;

  function openReading(): Reading | undefined {
    if (rows.completedLoads > completedLoads) reading = undefined;
    return reading;
  }

  /** A blocked storage keeps the restore open for good, and the reading's log would grow with it. */
  function compact(): void {
    if (!openReading() || ++events < Math.max(MIN_EVENTS, overlay.confirmed.size)) return;
    events = 0;
    reading?.over(overlay.confirmed);
  }

  const watch = handle.changes$.subscribe(({ previous, state, origin, label }) => {
    // What the application itself writes there is its own affair, and wins as under any other key.
    const isForeign = origin === 'app' && !label?.startsWith(`${rows.label}.`);
    if (isForeign && previous[key] !== state[key]) reading = undefined;
    compact();
  });
  watch.add(handle.effectEvents$.subscribe(compact));

  return {
    get isSuperseded(): boolean {
      return !openReading();
    },
    merge(stored) {
      const open = openReading();
      if (open && stored instanceof Entities && stored.idKey === overlay.idKey)
        return open.over(stored);
      // A value of another shape cannot be merged, and goes by the rule for any other key.
      return open && overlay.confirmed === initial ? stored : overlay.confirmed;
    },
    end(): void {
      watch.unsubscribe();
      reading = undefined;
    },
  };
}
