import type { EntityId } from 'ngx-sluice/entities';
import type { ɵArrival as Arrival, ɵSavedResult as SavedResult } from 'ngx-sluice/internal';
import { type Row, rowOf, type Rows } from './collection';

/**
 * Something that a tab has learnt, and the date `at` which it was true. A copy is a log of these, so a tab never
 * writes what it merely still has. docs/offline-format.md says what each means.
 */
export type Fact = { readonly at: number } & (
  | RowsFact
  | { readonly type: 'removal' | 'load'; readonly ids: readonly EntityId[] }
  | { readonly type: 'create'; readonly id: EntityId; readonly token: string }
  | { readonly type: 'result' | 'eviction'; readonly result: SavedResult }
);

export interface RowsFact {
  /** `summaries` and `edits` have only some fields. An edit adds no row. */
  readonly type: 'rows' | 'summaries' | 'edits';
  /** May be read more than once. */
  readonly rows: Iterable<Row>;
  /** Whether they belong to the list that `load` gives, and not just to a result. */
  readonly isListed?: boolean;
  /** Each row's own date, in place of `at`. */
  readonly dates?: readonly number[];
}

/** The date of what is only to fill a gap. */
export const OLDEST = 0;

/** What the table has made of an arrival. */
export interface Step {
  readonly idKey: string;
  readonly before: Rows;
  readonly after: Rows;
  readonly now: number;
  /** When the request began. For a push, that is now. */
  readonly startedAt: number;
}

/** Only the tab that sent a change stores its answer: another may hear of it long after. */
export function factsOf(arrival: Arrival, step: Step): Fact[] {
  const { idKey, after, startedAt: at } = step;
  if ('removedIds' in arrival) return [{ type: 'removal', at, ids: arrival.removedIds }];
  if ('successes' in arrival) return arrival.token ? factsOfAnswer(arrival, step) : [];

  const { rows: given, form } = arrival;
  const isSummary = form === 'summary';
  // Not yet: a load of many rows is a long task already.
  function* rows(): Iterator<Row> {
    for (const row of given) {
      const known = rowOf(after, row[idKey] as EntityId);
      if (known) yield isSummary ? pick(known, Object.keys(row)) : known;
    }
  }
  const type = isSummary ? 'summaries' : 'rows';
  return [{ type, at, rows: { [Symbol.iterator]: rows }, isListed: !form }];
}

/** Whole rows that belong to the list. With no date, they only fill gaps. */
export function factOfRows(rows: Iterable<Row>, at = OLDEST): Fact {
  return { type: 'rows', at, rows, isListed: true };
}

export function factOfResult(result: SavedResult): Fact {
  return { type: 'result', at: result.readAt, result };
}

function factsOfAnswer(
  { successes, token = '' }: Extract<Arrival, { successes: unknown }>,
  { idKey, before, after, startedAt, now: at }: Step,
): Fact[] {
  const [edits, removedIds]: [Row[], EntityId[]] = [[], []];
  for (const { edit, record, firstSentAt } of successes) {
    const id = (record?.[idKey] ?? edit.id) as EntityId;
    const [was, is] = [before.get(id), after.get(id)];
    const mayBeReplayed = firstSentAt !== undefined;
    if (edit.kind === 'create') {
      if (!is) return [];
      // Whatever another tab has heard of the record meanwhile is newer.
      const rows: Fact = { type: 'rows', at: mayBeReplayed ? OLDEST : startedAt, rows: [is] };
      return [rows, { type: 'create', at, id, token: id === edit.id ? '' : token }];
    }
    if (edit.kind === 'remove') {
      removedIds.push(id);
      continue;
    }
    const told = { ...edit.fields, ...record };
    const altered = Object.keys(is ?? {}).filter((field) => is?.[field] !== was?.[field]);
    const vouched = Object.keys(mayBeReplayed ? (edit.fields ?? {}) : told);
    edits.push({ ...pick(is ?? told, [...vouched, ...altered]), [idKey]: id });
  }
  return [
    ...(edits.length > 0 ? [{ type: 'edits', at, rows: edits } as const] : []),
    ...(removedIds.length > 0 ? [{ type: 'removal', at, ids: removedIds } as const] : []),
  ];
}

function pick(row: Row, fields: readonly string[]): Row {
  return Object.fromEntries(fields.flatMap((field) => (field in row ? [[field, row[field]]] : [])));
}
