import type { EntityId } from 'ngx-sluice/entities';
import { type Collection, keyOf, type Row } from './collection';
import { type Cell, type Contents, type Edit, type Role, rowIn } from './contents';
import { type Fact, OLDEST, type RowsFact } from './facts';
import { factOf, MAX_ROWS, type StoredRecord } from './records';

/** What is to replace a log. */
export interface Compaction {
  /** The records that stay as they are. */
  readonly kept: ReadonlySet<StoredRecord>;
  /** They are made one by one. `undefined` is where that work may pause. */
  readonly facts: Iterable<Fact | undefined>;
}

/** For this long, a read that began before a removal or an edit may still be stored, and must give way to just that. */
const RECENT_MS = 600_000;

const ROWS_PER_STEP = 1000;

/** Leaves what the list, a result or a queued change needs. It yields wherever the work may pause. */
export function* compactionOf(
  contents: Contents,
  { lanes, setup }: Collection,
): Generator<undefined, Compaction> {
  const { cells, sizes, load } = contents;
  const results = contents.results();
  /** For each record that has a needed row, how many of those have not been edited. */
  const counts = new Map<StoredRecord | undefined, number>();
  const ids: EntityId[] = [];
  let steps = 0;

  function* keep(given: Iterable<EntityId>, role: Role): Generator<undefined> {
    for (const id of given) {
      if (++steps % ROWS_PER_STEP === 0) yield;
      const cell = contents.take(id, role);
      if (!cell) continue;
      counts.set(cell.source, (counts.get(cell.source) ?? 0) + (cell.edits ? 0 : 1));
      if (role === 'listed') ids.push(id);
    }
  }
  yield* keep(contents.listed(), 'listed');
  for (const { result } of results) yield* keep(result.ids, 'held');
  yield* keep(lanes.ids(), 'held');

  const kept = new Set([
    ...results.map(({ record }) => record),
    ...contents.queuedCreates.values(),
  ]);
  for (const record of contents.removals) if (isRecent(record.at)) kept.add(record);
  for (const [record, size] of sizes) {
    const isLarge = size * 2 >= MAX_ROWS || record.data.length > MAX_ROWS * 100;
    if (isLarge && counts.get(record) === size) kept.add(record);
  }

  /** The cells that are to be written anew, each with its whole row, a record at a time. */
  function* rewritten(): Iterable<[Cell, Row | undefined][]> {
    for (const record of sizes.keys()) {
      if (kept.has(record) || !counts.has(record)) continue;
      const { rows } = factOf(record, setup.idKey) as RowsFact;
      const own = new Map(
        [...rows].map((row) => [cells.get(keyOf(row[setup.idKey] as EntityId)) as Cell, row]),
      );
      yield [...own].filter(([cell]) => cell.source === record && cell.role);
    }
    for (const cell of cells.values())
      if (cell.role && !cell.source && cell.edits) yield [[cell, cell.whole]];
  }

  function* facts(): Iterable<Fact | undefined> {
    const start = (): DatedRows[] => [dated('rows', true), dated('rows'), dated('edits')];
    let [listed, held, edited] = start();
    for (const batch of rewritten()) {
      for (const [cell, whole] of batch) {
        const { at, edits = [] } = cell;
        const date = edits.reduce(
          (last, [, each]) => (isRecent(each) ? last : Math.max(last, each)),
          at,
        );
        add(cell.role === 'listed' ? listed : held, rowIn(cell, whole), date);
        for (const [fields, each] of lastSettingsOf(edits, setup.idKey))
          if (isRecent(each)) add(edited, fields, each);
      }
      yield;
      if (listed.rows.length + held.rows.length < ROWS_PER_STEP) continue;
      yield* [listed, held, edited];
      [listed, held, edited] = start();
    }
    yield* [listed, held, edited, { type: 'load', at: load?.at ?? OLDEST, ids }];
  }
  return { kept, facts: facts() };
}

type DatedRows = Fact & { readonly rows: Row[]; readonly dates: number[] };

function dated(type: 'rows' | 'edits', isListed?: boolean): DatedRows {
  return { type, at: OLDEST, isListed, rows: [], dates: [] };
}

function add({ rows, dates }: DatedRows, row: Row, date: number): void {
  rows.push(row);
  dates.push(date);
}

function isRecent(date: number): boolean {
  return Math.abs(Date.now() - date) < RECENT_MS;
}

/** The edits that are the last to set some field, the oldest first. */
function lastSettingsOf(edits: Edit[], idKey: string): Edit[] {
  if (edits.length < 2) return edits;
  const setters = new Map(
    edits.flatMap((edit) => Object.keys(edit[0]).map((field) => [field, edit] as const)),
  );
  setters.delete(idKey);
  const last = new Set(setters.values());
  return edits.filter((edit) => last.has(edit));
}
