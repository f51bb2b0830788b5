import type { EntityId } from 'ngx-sluice/entities';
import {
  ɵisId as isId,
  ɵisPlainObject as isPlainObject,
  type ɵSavedResult as SavedResult,
} from 'ngx-sluice/internal';
import { decodeValue, encodeValue } from 'ngx-sluice/persist';
import { checkIntact } from '../db/check-intact';
import type { Row } from './collection';
import type { Fact, RowsFact } from './facts';

export const FORMAT = 1;

/** A fact, or a part of one, in the database. docs/offline-format.md specifies it. */
export interface CopyRecord {
  readonly format: number;
  readonly type: Fact['type'];
  readonly at: number;
  readonly storedAt: number;
  /** JSON. */
  readonly data: string;
  readonly listed?: true;
  readonly dates?: readonly number[];
}

export interface StoredRecord extends CopyRecord {
  /** Given by the database. */
  readonly order: number;
}

export const MAX_ROWS = 250;

/** Chromium moves a value of 64 kB into a file of its own, which is slower to write and to read. */
const MAX_LENGTH = 60_000;

/** Beyond this, a value may be a cycle. */
const MAX_JSON_DEPTH = 20;

/** Hears of a row or a result that cannot be stored, which is left out. */
export type Refuse = (cause: unknown, row?: Row) => void;

/** The records for one fact, each with how many rows it has. They are made one by one, so that the work can be spread. */
export function* recordsOf(fact: Fact, refuse: Refuse): Iterable<[CopyRecord, size: number]> {
  const storedAt = Date.now();
  // The table's clock does not go back when the date does, and its fractions mean nothing to another tab.
  const at = Math.min(Math.floor(fact.at), storedAt);
  const head = { format: FORMAT, type: fact.type, at, storedAt };
  if ('rows' in fact) {
    for (const [texts, dates] of batchesOf(fact, refuse)) {
      const tail = {
        ...(fact.isListed && { listed: true as const }),
        ...(fact.dates && { dates }),
      };
      yield [{ ...head, data: `[${texts.join()}]`, ...tail }, texts.length];
    }
    return;
  }
  let data: string;
  try {
    data = 'ids' in fact ? JSON.stringify(fact.ids) : textOf(dataOf(fact));
  } catch (cause) {
    return refuse(cause);
  }
  yield [{ ...head, data }, 0];
}

/** Throws for a record that is damaged. */
export function factOf(record: CopyRecord, idKey: string): Fact {
  const { type, at, storedAt, listed, dates } = record;
  const areIds = (ids: unknown): boolean => Array.isArray(ids) && ids.every(isId);
  const data = valueOf(JSON.parse(record.data));
  checkIntact(at >= 0 && storedAt >= 0);
  switch (type) {
    case 'rows':
    case 'summaries':
    case 'edits': {
      const rows = (data as unknown[]).map(valueOf) as Row[];
      checkIntact(rows.every((row) => isId(row[idKey])) && (dates ?? rows).length === rows.length);
      return { type, at, rows, isListed: listed, dates };
    }
    case 'removal':
    case 'load':
      checkIntact(areIds(data));
      return { type, at, ids: data as EntityId[] };
    case 'create': {
      const { id, token } = data as { id: EntityId; token: string };
      checkIntact(isId(id));
      return { type, at, id, token };
    }
    default: {
      const result = { ids: [], ...(data as object), readAt: at } as unknown as SavedResult;
      checkIntact(['result', 'eviction'].includes(type) && result.query && areIds(result.ids));
      return { type, at, result };
    }
  }
}

function dataOf(fact: Exclude<Fact, RowsFact | { ids: unknown }>): object {
  if ('id' in fact) return { id: fact.id, token: fact.token };
  const { query, params, ids, answer } = fact.result;
  return { query, params, ...(fact.type === 'result' && { ids, ...(answer && { answer }) }) };
}

function* batchesOf(fact: RowsFact, refuse: Refuse): Iterable<[string[], number[]]> {
  let [texts, dates, length, at]: [string[], number[], number, number] = [[], [], 0, 0];
  for (const row of fact.rows) {
    const date = fact.dates?.[at++] as number;
    let text: string;
    try {
      text = textOf(row);
    } catch (cause) {
      refuse(cause, row);
      continue;
    }
    if (texts.length === MAX_ROWS || (length > 0 && length + text.length > MAX_LENGTH)) {
      yield [texts, dates];
      [texts, dates, length] = [[], [], 0];
    }
    texts.push(text);
    dates.push(date);
    length += text.length + 1;
  }
  if (texts.length > 0) yield [texts, dates];
}

/** Plain JSON where that loses nothing, as it is ten times as fast. Otherwise a string, in `persist`'s form. */
function textOf(value: object): string {
  return JSON.stringify(isJson(value, 0) ? value : encodeValue(value));
}

function valueOf(json: unknown): unknown {
  return typeof json === 'string' ? decodeValue(json) : json;
}

function isJson(value: unknown, depth: number): boolean {
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0);
  if (typeof value !== 'object') return typeof value === 'string' || typeof value === 'boolean';
  if (value === null) return true;
  if (depth > MAX_JSON_DEPTH) return false;
  if (Array.isArray(value)) {
    for (const item of value) if (!isJson(item, depth + 1)) return false;
    return true;
  }
  if (!isPlainObject(value) || !Object.getPrototypeOf(value)) return false;
  for (const key in value) if (!isJson((value as Row)[key], depth + 1)) return false;
  return true;
}
