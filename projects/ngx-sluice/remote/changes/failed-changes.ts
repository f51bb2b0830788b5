import type { Row } from '../rows/row';
import type { Change } from './change';
import type { RecordQueue } from './record-queue';

// The rules by which failed changes are kept, grouped and retried.

/** The failed create that keeps a record's other changes from being sent. */
export function failedCreateOf(record: RecordQueue | undefined): Change | undefined {
  if (!record || record.failed.size === 0 || record.first?.kind === 'create') return undefined;
  return [...record.failed].filter(({ kind }) => kind === 'create').at(-1);
}

/** The changes, in order, that depend on this create: up to the record's next. */
export function changesBehind(create: Change, changes: Iterable<Change>): Change[] {
  const later = [...changes]
    .filter(({ born }) => born > create.born)
    .sort((a, b) => a.born - b.born);
  const next = later.findIndex(({ kind }) => kind === 'create');
  return next < 0 ? later : later.slice(0, next);
}

/**
 * What is left of a failed change once a newer one has had its way: its input, less the fields that the
 * newer one sets, or `null` if it has nothing more to say.
 */
export function remainderOf(failed: Change, newer: Change): Row | undefined | null {
  if (newer.born < failed.born || newer.state === 'held') return failed.input;
  if (newer.kind === 'remove') return null;
  if (failed.kind !== 'update') return newer.kind === 'create' ? null : failed.input;
  const entries = Object.entries(failed.input as Row);
  const kept = entries.filter(([field]) => !Object.hasOwn(newer.input as Row, field));
  if (kept.length === entries.length) return failed.input;
  return kept.length > 0 ? Object.fromEntries(kept) : null;
}

/** Whether the server may have carried the change out in spite of this error. */
export function isInDoubt(error: unknown): boolean {
  const { name = '', status = NaN } = Object(error) as { name?: string; status?: number };
  // `fetch` rejects with a `TypeError` when there is no response.
  return (
    ['TimeoutError', 'AbortError', 'TypeError'].includes(name) || [0, 502, 504].includes(status)
  );
}
