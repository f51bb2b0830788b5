import { SluiceError } from 'ngx-sluice';
import { NEWER_TEXT, STORAGE_FAILED, UNREADABLE_TEXT, UNSAVABLE_VALUE } from '../error-codes';
import { describeCause } from './describe-cause';

const CODES = {
  unreadable: UNREADABLE_TEXT,
  newer: NEWER_TEXT,
  storage: STORAGE_FAILED,
  unsavable: UNSAVABLE_VALUE,
};
type Problem = keyof typeof CODES;

/** Reports each problem once for as long as it lasts. */
export class Problems {
  readonly #lasting = new Set<Problem>();
  readonly #unsavableKeys = new Set<string>();
  readonly #subject: string;
  readonly #report: (error: SluiceError) => void;

  constructor(subject: string, report: (error: SluiceError) => void) {
    this.#subject = subject;
    this.#report = report;
  }

  report(problem: Exclude<Problem, 'unsavable'>, cause?: unknown): void {
    if (this.#lasting.has(problem)) return;
    this.#lasting.add(problem);
    this.#raise(problem, this.#subject, cause);
  }

  /** Reports the top-level keys that could not be stored, given with the cause of each. */
  reportRefused(refused: ReadonlyMap<string, unknown>): void {
    for (const [key, cause] of refused) {
      if (this.#unsavableKeys.has(key)) continue;
      this.#unsavableKeys.add(key);
      this.#raise('unsavable', `${this.#subject} "${key}"`, cause);
    }
  }

  /** After a save, any problem is a new one, except with the keys that it `refused`. */
  reset(refused: ReadonlyMap<string, unknown>): void {
    this.#lasting.clear();
    for (const key of this.#unsavableKeys) if (!refused.has(key)) this.#unsavableKeys.delete(key);
  }

  #raise(problem: Problem, subject: string, cause: unknown): void {
    const advice =
      (typeof ngDevMode === 'undefined' || !!ngDevMode) && adviceFor(problem, describeCause(cause));
    this.#report(new SluiceError(CODES[problem], subject, advice, { cause }));
  }
}

function adviceFor(problem: Problem, cause: string): string {
  switch (problem) {
    case 'unreadable':
      return `the stored text cannot be used: ${cause} It is kept under "<key>.unreadable" before anything replaces it.`;
    case 'newer':
      return 'the stored text is from a newer version, so this page saves nothing. Reload to get that version.';
    case 'storage':
      return `the storage is blocked or full: ${cause} Saving resumes when it can.`;
    case 'unsavable':
      return `cannot be saved: ${cause} The other keys are. Store plain data, describe the class in "types", or leave the key out of "pick".`;
  }
}
