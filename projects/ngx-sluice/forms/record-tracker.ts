import { formerIdOf } from 'ngx-sluice/entities';
import { ɵisEqual as isEqual } from 'ngx-sluice/internal';
import { hasFields } from './fields';
import type { Save } from './sent-edit';
import { type Ending, WorkingCopy } from './working-copy';

/** Which record a draft is about, with its working copy. */
export interface Tracked {
  readonly copy: WorkingCopy;
  readonly id: unknown;
  /** The id under which a save was answered. The source may move on to it. */
  readonly savedAs?: unknown;
  /** The copy that was left in the middle of a save, whose answer may show it to be this record. */
  readonly left?: WorkingCopy;
}

export const NO_RECORD: Tracked = {
  copy: /* @__PURE__ */ new WorkingCopy(),
  id: undefined,
};

/** Moves on to a new value of the source. Another record starts afresh. */
export function follow(tracked: Tracked, source: unknown, id: unknown): Tracked {
  const { copy } = tracked;
  if (isSameRecord(tracked, source, id)) return { ...tracked, id, copy: copy.withSource(source) };
  return {
    id,
    copy: new WorkingCopy({ source }),
    left: copy.openSaves.length > 0 ? copy : undefined,
  };
}

/** `savedAs` is the id in the save's answer, if it is done and has one. */
export function endSave(tracked: Tracked, save: Save, ending: Ending, savedAs: unknown): Tracked {
  const { copy, left, id } = tracked;
  if (copy.openSaves.includes(save)) {
    return { ...tracked, copy: copy.endSave(save, ending), savedAs: savedAs ?? tracked.savedAs };
  }
  if (!left?.openSaves.includes(save)) return tracked;
  const wasThisRecord = savedAs !== undefined && Object.is(savedAs, id) && copy.edits.length === 0;
  return { id, copy: wasThisRecord ? left.withSource(copy.source).endSave(save, ending) : copy };
}

function isSameRecord(
  { copy, id: known, savedAs }: Tracked,
  source: unknown,
  id: unknown,
): boolean {
  if (Object.is(known, id) || copy.source === undefined || copy.source === null) return true;
  if (id === undefined || id === null) return false;
  if (Object.is(savedAs, id)) return true;
  if (known !== undefined && known !== null) return Object.is(formerIdOf(source), known);
  // A record with no id gets one by being saved, and else this is some other record that was chosen.
  const sent = copy.openSaves.flat().map(({ record }) => record);
  return [copy.source, copy.value, ...sent].some((version) => isContainedIn(version, source));
}

function isContainedIn(part: unknown, whole: unknown): boolean {
  return (
    hasFields(part, 0) &&
    hasFields(whole, 0) &&
    Object.entries(part).every(
      ([key, value]) => value === undefined || value === null || isEqual(value, whole[key]),
    )
  );
}
