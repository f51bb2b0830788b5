import { Entities, replayChange } from 'ngx-sluice/entities';
import { ɵisEqual as isEqual } from 'ngx-sluice/internal';
import { hasFields, isSamePath, type Path, valueAt, withValueAt } from './fields';

/** What the user has put in one field. Typing again makes a new one. */
export interface Edit {
  readonly path: Path;
  /** What the source had there when the user began. */
  readonly base: unknown;
  readonly value: unknown;
  /** The whole record as it was typed, in case the source drops an object that holds the field. */
  readonly record: unknown;
}

/** The fields in which two records differ. One that has an edit is not looked into. */
export function changedFields(before: unknown, after: unknown, edits: readonly Edit[]): Path[] {
  function walk(path: Path, ancestors: unknown[]): Path[] {
    const [from, to] = [valueAt(before, path), valueAt(after, path)];
    if (Object.is(from, to)) return [];
    const isWhole = ancestors.includes(to) || edits.some((edit) => isSamePath(edit.path, path));
    if (isWhole || !hasFields(from, path.length) || !hasFields(to, path.length)) {
      return isEqual(from, to) ? [] : [path];
    }
    const keys = new Set([...Object.keys(from), ...Object.keys(to)]);
    return [...keys].flatMap((key) => walk([...path, key], [...ancestors, to]));
  }
  return walk([], []);
}

export function applyEdit(source: unknown, edit: Edit): unknown {
  return withValueAt(source, edit.path, valueOver(source, edit), edit.record);
}

/** What the field shows over this source. Only a collection can take in the source's changes. */
export function valueOver(source: unknown, { path, base, value }: Edit): unknown {
  const isMergeable = value instanceof Entities && value !== base;
  return isMergeable ? replayChange(base, value, valueAt(source, path)) : value;
}

export function isInSource(source: unknown, edit: Edit): boolean {
  return isEqual(valueOver(source, edit), valueAt(source, edit.path));
}

/** Whether the source has changed the field too, and the edit hides that. */
export function clashes(source: unknown, edit: Edit): boolean {
  const theirs = valueAt(source, edit.path);
  if (isEqual(theirs, edit.base)) return false;
  const ifTheyWon =
    theirs instanceof Entities ? replayChange(edit.base, theirs, edit.value) : theirs;
  return !isEqual(valueOver(source, edit), ifTheyWon);
}
