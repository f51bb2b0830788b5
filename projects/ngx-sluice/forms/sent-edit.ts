import { ɵisEqual as isEqual } from 'ngx-sluice/internal';
import { changedFields, type Edit, isInSource } from './edit';
import { isSentTogether, overlap, valueAt } from './fields';

/** A save, as the edits that it sent. */
export type Save = readonly Edit[];

/**
 * One edit of one save, and what the source has made of it. A draft learns only how a save first
 * ends. Whether a retry succeeds, and what else is done to the field, it must read from the source.
 */
export interface SentEdit {
  readonly edit: Edit;
  readonly save: Save;
  /** Whether the save has yet to end. */
  readonly isOpen: boolean;
  /** The source lacks the edit, shows it, or has shown it and moved on. */
  readonly state: 'awaited' | 'shown' | 'replaced';
  /** The last record that lacked the edit, to which a rollback returns. */
  readonly before: unknown;
  /** Whether the source makes copies, so that a rollback does not bring back that very object. */
  readonly isCopied?: boolean;
  readonly replacedAt?: number;
}

/** How long an outcome may trail its effect on the source. An outbox stores a failure in between. */
const OUTCOME_DELAY_MS = 1000;

/**
 * Moves on from the source's `last` value to its `next`. `isDue` is false while the source has yet to
 * show an earlier save of the field: an equal value is then not this edit's.
 */
export function advance(sent: SentEdit, last: unknown, next: unknown, isDue: boolean): SentEdit {
  const { state, isOpen, before, edit } = sent;
  if (state === 'replaced' && !isOpen) return sent;
  if ((isDue || state === 'shown') && isInSource(next, edit)) return { ...sent, state: 'shown' };
  if (state === 'replaced') return sent;
  if (state === 'awaited' || next === before || (!isOpen && isRollback(sent, last, next))) {
    return awaited(sent, next);
  }
  return { ...sent, state: 'replaced', replacedAt: performance.now() };
}

/**
 * Ends a save that is not done. The edit comes back, unless a later change has replaced it.
 *
 * A rollback replaces it too, but does so just before the outcome, or else with the earlier value.
 */
export function takeBack(sent: SentEdit, source: unknown): SentEdit {
  const { state, edit, before } = sent;
  const value = valueAt(source, edit.path);
  const isEarlier = [edit.base, valueAt(before, edit.path)].some((old) => isEqual(old, value));
  const isOutdated = state === 'replaced' && !isJustReplaced(sent) && !isEarlier;
  return { ...(isOutdated ? sent : awaited(sent, source)), isOpen: false };
}

/** Follows the success of another save, which may have put its own, older value in the source. */
export function outlast(sent: SentEdit, other: Save, source: unknown): SentEdit {
  const isOverwritten =
    isJustReplaced(sent) &&
    other.some((edit) => isSentTogether(edit.path, sent.edit.path) && isInSource(source, edit));
  return isOverwritten ? awaited(sent, source) : sent;
}

function awaited(sent: SentEdit, source: unknown): SentEdit {
  const { before, edit } = sent;
  if (source === before || isInSource(source, edit)) return { ...sent, state: 'awaited' };
  const isCopied = sent.isCopied || isSameData(before, source);
  return { ...sent, state: 'awaited', before: source, isCopied };
}

/** Tells a retry that has failed from one that has succeeded and is now being overwritten. */
function isRollback(
  { edit, save, before, isCopied }: SentEdit,
  last: unknown,
  next: unknown,
): boolean {
  if (!isEqual(valueAt(next, edit.path), valueAt(before, edit.path))) return false;
  // Where a rollback would have brought back the object itself, an equal one is someone's write.
  if (isSameData(before, next)) return !!isCopied;
  // So is one that changes more than was sent, such as a version.
  return changedFields(last, next, []).every((path) => save.some((own) => overlap(own.path, path)));
}

function isSameData(a: unknown, b: unknown): boolean {
  return changedFields(a, b, []).length === 0;
}

/** Whether the ending of a save, which is being reported now, may be what replaced the edit. */
function isJustReplaced({ state, replacedAt = -Infinity }: SentEdit): boolean {
  return state === 'replaced' && performance.now() - replacedAt < OUTCOME_DELAY_MS;
}
