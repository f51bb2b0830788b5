import { replayChange } from 'ngx-sluice/entities';
import { applyEdit, changedFields, clashes, type Edit, valueOver } from './edit';
import { type Fields, hasFields, isSamePath, overlap, type Path, valueAt } from './fields';
import { isEqual } from './is-equal';

/** A save, as the edits that it sent. */
export type Save = readonly Edit[];

/** Enough for any echo that is still to come, and a bound for a form that saves all day. */
const SAVES_REMEMBERED = 100;

/** One record with a user's edits. It is immutable: each step returns a new one. */
export class WorkingCopy {
  constructor(
    readonly source: unknown,
    readonly edits: readonly Edit[] = [],
    /** The saves that have not ended, oldest first. */
    readonly openSaves: readonly Save[] = [],
    private readonly recentSaves: readonly Save[] = [],
  ) {}

  get value(): unknown {
    return this.edits.reduce(applyEdit, this.source);
  }

  /** The edits that the source lacks, or will lack once the open saves are done. */
  get unsaved(): Edit[] {
    return this.edits.filter((edit) => {
      const { path, value } = edit;
      const sent = this.openSaves.flat().filter((other) => overlap(other.path, path));
      const latest = sent.at(-1) ?? edit;
      return (
        !this.#isInSource(edit) || !isSamePath(latest.path, path) || !isEqual(latest.value, value)
      );
    });
  }

  get conflicts(): Edit[] {
    const { source } = this;
    const wasSent = (path: Path): boolean =>
      this.recentSaves
        .flat()
        .some(
          (sent) =>
            overlap(sent.path, path) && isEqual(valueAt(sent.record, path), valueAt(source, path)),
        );
    return this.edits.filter((edit) => clashes(source, edit) && !wasSent(edit.path));
  }

  withSource(source: unknown): WorkingCopy {
    return new WorkingCopy(source, this.edits, this.openSaves, this.recentSaves);
  }

  withEdits(edits: readonly Edit[], openSaves = this.openSaves): WorkingCopy {
    return new WorkingCopy(this.source, edits, openSaves, this.recentSaves);
  }

  /** Takes the difference from `value` as the user's. A field that is set to its source follows it again. */
  type(record: unknown): WorkingCopy {
    const shown = this.value ?? (hasFields(record, 0) ? ({} as Fields) : this.value);
    let { edits } = this;
    for (const path of changedFields(shown, record, edits)) {
      const earlier = edits.find((edit) => isSamePath(edit.path, path));
      const typed = valueAt(record, path);
      const edit = {
        path,
        record,
        base: earlier ? earlier.base : valueAt(this.source, path),
        value: earlier ? replayChange(valueAt(shown, path), typed, earlier.value) : typed,
      };
      edits = edits.filter((other) => !overlap(other.path, path));
      if (!this.#isSpent(edit)) edits = [...edits, edit];
    }
    return this.withEdits(edits);
  }

  beginSave(save: Save): WorkingCopy {
    const recent = [...this.recentSaves, save].slice(-SAVES_REMEMBERED);
    return new WorkingCopy(this.source, this.edits, [...this.openSaves, save], recent);
  }

  endSave(save: Save, isDone: boolean): WorkingCopy {
    const ended = this.withEdits(
      this.edits,
      this.openSaves.filter((other) => other !== save),
    );
    if (!isDone) return ended;
    // The server may have tidied what it was sent, and that is no conflict with what was typed since.
    const rebased = (edit: Edit): Edit =>
      save.some(({ path }) => overlap(path, edit.path))
        ? { ...edit, base: valueAt(this.source, edit.path), value: valueOver(this.source, edit) }
        : edit;
    // Each typing makes its own path, which a rebased edit keeps.
    const isSaved = (edit: Edit): boolean => save.some(({ path }) => path === edit.path);
    return ended.withEdits(
      this.edits.filter((edit) => !isSaved(edit) && !ended.#isSpent(edit)).map(rebased),
    );
  }

  /** An open save may yet change the source, or be taken back from it. */
  #isSpent(edit: Edit): boolean {
    const isAtStake = this.openSaves.flat().some(({ path }) => overlap(path, edit.path));
    return !isAtStake && this.#isInSource(edit);
  }

  #isInSource(edit: Edit): boolean {
    return isEqual(valueOver(this.source, edit), valueAt(this.source, edit.path));
  }
}
