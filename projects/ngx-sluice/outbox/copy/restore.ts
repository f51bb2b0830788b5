import type { EntityId } from 'ngx-sluice/entities';
import { ɵisEqual as isEqual, type ɵSavedResult as SavedResult } from 'ngx-sluice/internal';
import { type Collection, keyOf, type Row, rowOf, type Rows } from './collection';
import { type Contents, type Role, rowIn } from './contents';

export interface RestoreOptions {
  readonly initial: Rows;
  readonly results: readonly SavedResult[];
  /** Not after a completed load, nor a second time. */
  readonly includesList: boolean;
}

/** Shows a copy as the oldest read of all, in one emission. A read that began at 0 must have been open since before the log was read. */
export function restore(
  contents: Contents,
  { setup, table, lanes, queue }: Collection,
  { initial, results, includesList }: RestoreOptions,
): void {
  const { handle, idKey, observer } = setup;
  const label = `${setup.label}.restore`;
  const current = table.rows;
  const unlistedIds: EntityId[] = [];
  const rows: Row[] = [];

  /** The stored row under all that this tab has learnt. */
  function newestOf(stored: Row): Row | undefined {
    if (current.size + table.news.size === 0) return stored;
    const known = rowOf(current, stored[idKey] as EntityId);
    const id = (known ?? stored)[idKey] as EntityId;
    const own = known === initial.get(id) ? undefined : known;
    if (!table.news.has(id) && !own) return stored;
    const row = table.news.has(id) ? table.newestOf(id, stored, 0, own) : { ...stored, ...own };
    // An answer about a row that was not yet known has met no version to be compared with.
    const newest = row && table.lead(row, stored) < 0 ? stored : row;
    return newest && (isEqual(newest, known) ? known : { ...newest, [idKey]: id });
  }

  function take(ids: Iterable<EntityId>, role: Role): void {
    for (const id of ids) {
      const cell = contents.take(id, role);
      if (!cell) continue;
      const stored = rowIn(cell, cell.whole);
      const isKnown = current.size > 0 && !!rowOf(current, id);
      const row = (isKnown || !contents.queuedCreates.has(keyOf(id))) && newestOf(stored);
      if (row) rows.push(row);
      if (row && role !== 'listed' && !isKnown) unlistedIds.push(row[idKey] as EntityId);
    }
  }

  if (includesList) take(contents.listed(), 'listed');
  for (const { ids } of results) take(ids, 'held');
  if (includesList || observer) take(lanes.ids(), 'held');

  const isLearnt = (row: Row): boolean =>
    row !== initial.get(row[idKey] as EntityId) || table.news.has(row[idKey] as EntityId);
  const isLeft = (row: Row): boolean => !contents.cells.get(keyOf(row[idKey] as EntityId))?.role;
  const next = includesList
    ? current.setAll(rows.concat(current.toArray().filter((row) => isLeft(row) && isLearnt(row))))
    : current.upsert(rows);

  queue.step(() => {
    // From now on, a replayed answer may be older than the rows.
    if (rows.length > 0) table.accept(label, { rows: [] }, 0);
    if (next !== current)
      handle.write({ ...handle.confirmed, ...setup.patchOf(next) }, label, 'restore');
    for (const result of results) observer?.restorers.get(result.query)?.(result);
    for (const id of unlistedIds) observer?.adopts(id);
  });
}
