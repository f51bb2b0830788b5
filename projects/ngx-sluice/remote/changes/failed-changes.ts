import { ɵisEqual as isEqual } from 'ngx-sluice/internal';
import type { Row } from '../table/row';
import type { Change } from './change';
import type { RecordQueue } from './record-queue';

// The rules by which failed changes are kept, grouped and retried.

/** The failed create that keeps a record's other changes from being sent. */
export function failedCreateOf(record: RecordQueue | undefined): Change | undefined {
  if (!record?.failed.size) return undefined;
  const create = [...record.failed]
    .filter((each) => each.kind === 'create' && !isRepeat(each, record.first))
    .at(-1);
  const { first } = record;
  return create && first?.kind === 'create' && first.born > create.born ? undefined : create;
}

/** Whether both create the same item, as after a double click. Later changes then go with the first. */
export function isRepeat(change: Change, first: Change | undefined): boolean {
  const areCreates = change.kind === 'create' && first?.kind === 'create';
  return areCreates && first.born < change.born && isEqual(change.input, first.input);
}

/** The waiting creates that follow another with no removal between them. */
export function duplicatesIn(record: RecordQueue): Change[] {
  const anchors = record.waiting.filter(
    ({ kind, state }) => kind !== 'update' && state === 'pending',
  );
  return anchors.filter(({ kind }, at) => kind === 'create' && anchors[at - 1]?.kind === 'create');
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
  if (isRepeat(failed, newer)) return null;
  if (newer.born < failed.born || newer.state === 'held') return failed.input;
  if (newer.kind === 'remove') return null;
  if (failed.kind !== 'update') return newer.kind === 'create' ? null : failed.input;
  const entries = Object.entries(failed.input as Row);
  const kept = entries.filter(([field]) => !Object.hasOwn(newer.input as Row, field));
  if (kept.length === entries.length) return failed.input;
  return kept.length > 0 ? Object.fromEntries(kept) : null;
}
