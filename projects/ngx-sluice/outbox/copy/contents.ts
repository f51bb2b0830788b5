import type { EntityId } from 'ngx-sluice/entities';
import {
  ɵorUndefined as orUndefined,
  type ɵSavedResult as SavedResult,
  ɵtoCacheKey as toCacheKey,
} from 'ngx-sluice/internal';
import { type Collection, hasList, keyOf, type Row } from './collection';
import type { Fact, RowsFact } from './facts';
import { earlierOf } from './read-dates';
import { factOf, type StoredRecord } from './records';

export type Edit = readonly [fields: Row, at: number];

/** What the log says of one record. */
export interface Cell {
  exists: boolean;
  /** The date of the last whole row, or of the removal. */
  at: number;
  /** The record with that whole row. There is none for an initial row, nor for one that only summaries have told of. */
  source: StoredRecord | undefined;
  whole: Row | undefined;
  /** The fields that were set after that, the oldest first. */
  edits: Edit[] | undefined;
  version: number;
  /** When it was last said to belong to the list, unless a load has completed since. */
  listedAt: number | undefined;
  /** Set once it is taken. A set of all cells would slow a restore, and lengthen garbage collections. */
  role: Role | undefined;
}

/** Why a row is needed: it is in the list that `load` gives, or else a result or a queued change holds it. */
export type Role = 'listed' | 'held';

type Dated<T> = T & { readonly at: number; readonly record: StoredRecord };
type IsNewer = (date: number | undefined, other?: number) => boolean;

interface Settings {
  readonly collection: Collection;
  readonly initial: Iterable<Row>;
  readonly maxAge: number;
}

/**
 * What a copy's log comes to. Of two facts the later-dated wins, in whichever order the tabs have stored them,
 * and of the same date the later-stored. `versionOf` outranks the dates.
 */
export class Contents {
  readonly cells = new Map<EntityId, Cell>();
  /** How many rows each record of whole rows has. */
  readonly sizes = new Map<StoredRecord, number>();
  readonly removals: StoredRecord[] = [];
  /** By row, the records of the creates whose changes are still queued. Their temporary rows stand for these. */
  readonly queuedCreates = new Map<EntityId, StoredRecord>();
  load?: Dated<{ readonly ids: readonly EntityId[] }>;
  /** In all records, outdated ones included. */
  rowCount = 0;
  readonly #settings: Settings;
  readonly #keepsRows: boolean;
  readonly #results = new Map<string, Dated<{ readonly result?: SavedResult }>>();

  /** Unless it `keepsRows`, a cell has only its `source`. A second set of all rows makes for long garbage collections. */
  constructor(settings: Settings, keepsRows: boolean) {
    this.#settings = settings;
    this.#keepsRows = keepsRows;
    for (const whole of settings.initial) {
      const cell = this.#cellOf(whole[settings.collection.setup.idKey] as EntityId);
      Object.assign(cell, { exists: true, whole, listedAt: 0 });
    }
  }

  /** Give it the records in order. Throws for one that is damaged. */
  add(record: StoredRecord): void {
    const { setup, lanes } = this.#settings.collection;
    const fact = factOf(record, setup.idKey);
    const { at } = fact;
    // A date that had yet to come when this was stored is of a clock that has been set back.
    const isNewer: IsNewer = (date, other = at) =>
      (date as number) > other && (date as number) <= record.storedAt;

    if ('rows' in fact) {
      this.#addRows(fact, record, isNewer);
    } else if ('result' in fact) {
      const name = `${fact.result.query} ${toCacheKey(fact.result.params).id}`;
      if (isNewer(this.#results.get(name)?.at)) return;
      this.#results.set(name, { at, record, ...(fact.type === 'result' && fact) });
    } else if (fact.type === 'create') {
      this.#cellOf(fact.id).listedAt = at;
      if (lanes.jobs.has(fact.token)) this.queuedCreates.set(keyOf(fact.id), record);
    } else if (fact.type === 'load') {
      if (isNewer(this.load?.at)) return;
      this.load = { ...fact, record };
      for (const cell of this.cells.values())
        if (!isNewer(cell.listedAt)) cell.listedAt = undefined;
    } else {
      this.removals.push(record);
      for (const id of fact.ids)
        if (!isNewer(this.#cellOf(id).at)) Object.assign(this.#cellOf(id), emptyCell(), { at });
    }
  }

  /** The cell of a row that exists, unless it has been taken before. */
  take(id: EntityId, role: Role): Cell | undefined {
    const cell = this.cells.get(keyOf(id));
    if (!cell?.exists || cell.role) return undefined;
    cell.role = role;
    return cell;
  }

  /** Those that are neither evicted nor too old, the oldest first. */
  results(): Dated<{ readonly result: SavedResult }>[] {
    return [...this.#results.values()]
      .flatMap(({ result, ...rest }) => (result ? [{ result, ...rest }] : []))
      .filter(({ at }) => Date.now() - at <= this.#settings.maxAge)
      .sort((a, b) => a.at - b.at);
  }

  /** The ids of the list, in order: those of the last completed load, and then what has come since. An id may come twice, or have no row. */
  listed(): readonly EntityId[] {
    if (!hasList(this.#settings.collection.setup)) return [];
    const later: EntityId[] = [];
    this.cells.forEach(({ listedAt }, key) => listedAt === undefined || later.push(key));
    return (this.load?.ids ?? []).concat(later);
  }

  /** The date of the last completed load. With none, the list is as old as its oldest row. */
  listReadAt(): number {
    const older = (date: number, { at, listedAt }: Cell): number =>
      listedAt ? earlierOf(date, at) : date;
    return this.load?.at || [...this.cells.values()].reduce(older, 0);
  }

  #addRows(fact: RowsFact & Fact, record: StoredRecord, isNewer: IsNewer): void {
    const { type, rows, dates, isListed } = fact;
    const { idKey } = this.#settings.collection.setup;
    let count = 0;
    for (const row of rows) {
      const at = dates?.[count] ?? fact.at;
      const cell = this.#cellOf(row[idKey] as EntityId);
      const version = this.#versionOf(row);
      const ahead = cell.exists ? version - cell.version : NaN;
      count++;
      if (isListed && !isNewer(this.load?.at, at) && !isNewer(cell.listedAt, at))
        cell.listedAt = at;
      if (ahead < 0 || (!(ahead > 0) && isNewer(cell.at, at))) continue;

      const later = cell.edits?.filter(
        ([fields, date]) => isNewer(date, at) && !(this.#versionOf(fields) < version),
      );
      if (type === 'rows') {
        cell.at = at;
        cell.source = record;
        cell.whole = this.#keepsRows ? row : undefined;
        cell.edits = later?.length ? later : undefined;
      } else if (later?.length) {
        const earlier = (cell.edits as Edit[]).filter((edit) => !later.includes(edit));
        cell.edits = [...earlier, [row, at], ...later];
      } else {
        (cell.edits ??= []).push([row, at]);
      }
      cell.exists ||= type !== 'edits';
      const versions = later
        ?.map(([fields]) => this.#versionOf(fields))
        .filter((each) => each >= 0);
      cell.version =
        versions?.at(-1) ?? (isNaN(version) && type !== 'rows' ? cell.version : version);
    }
    this.rowCount += count;
    if (type === 'rows') this.sizes.set(record, count);
  }

  /** `NaN` if it has none. An edit may lack the fields that `versionOf` reads. */
  #versionOf(row: Row): number {
    const { versionOf } = this.#settings.collection.setup.options;
    return (versionOf && orUndefined(() => versionOf(row))) ?? NaN;
  }

  #cellOf(id: EntityId): Cell {
    const key = keyOf(id);
    let cell = this.cells.get(key);
    if (!cell) this.cells.set(key, (cell = emptyCell()));
    return cell;
  }
}

/** The row of a cell that exists. */
export function rowIn({ edits }: Cell, whole: Row | undefined): Row {
  return (edits?.reduce((row, [fields]) => ({ ...row, ...fields }), whole) ?? whole) as Row;
}

function emptyCell(): Cell {
  return {
    exists: false,
    at: 0,
    source: undefined,
    whole: undefined,
    edits: undefined,
    version: NaN,
    listedAt: undefined,
    role: undefined,
  };
}
