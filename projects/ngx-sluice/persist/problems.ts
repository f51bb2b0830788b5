import { SluiceError } from 'ngx-sluice';

declare const ngDevMode: unknown;

const CODES = { unreadable: 40, newer: 41, storage: 42, unsavable: 43 };
type Problem = keyof typeof CODES;

/** Reports each kind of problem once for as long as it lasts. */
export class Problems {
  readonly #lasting = new Set<Problem>();
  readonly #subject: string;
  readonly #report: (error: SluiceError) => void;

  constructor(subject: string, report: (error: SluiceError) => void) {
    this.#subject = subject;
    this.#report = report;
  }

  report(problem: Problem, cause?: unknown): void {
    if (this.#lasting.has(problem)) return;
    this.#lasting.add(problem);
    const advice =
      (typeof ngDevMode === 'undefined' || !!ngDevMode) && adviceFor(problem, describeCause(cause));
    this.#report(new SluiceError(CODES[problem], this.#subject, advice, { cause }));
  }

  /** After a successful save, any problem is a new one. */
  reset(): void {
    this.#lasting.clear();
  }
}

/** An error's message, with the path to the offending value if devalue gave one. */
export function describeCause(cause: unknown): string {
  const { message = String(cause), path } = Object(cause) as { message?: string; path?: string };
  return (path ? `${message} at state${path}` : message).replace(/\.?$/, '.');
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
      return `the state cannot be saved: ${cause} Store plain data, or leave the key out with "pick".`;
  }
}
