import { SluiceError } from 'ngx-sluice';
import type { EntityId } from 'ngx-sluice/entities';
import { COPY_DAMAGED, COPY_FAILED, NOT_COPIED } from '../error-codes';

export function copyFailed(subject: string, cause: unknown): SluiceError {
  return new SluiceError(
    COPY_FAILED,
    `${subject}:`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      `cannot use its database (${cause}). The page works on, but may have older rows or none when it next starts offline.`,
    { cause },
  );
}

export function copyDamaged(subject: string, cause: unknown): SluiceError {
  return new SluiceError(
    COPY_DAMAGED,
    `${subject}:`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      `cannot be read (${cause}), and has been dropped. The next reads make a new one.`,
    { cause },
  );
}

/** With no `id`, it is about a result. */
export function notCopied(subject: string, id: EntityId | undefined, cause: unknown): SluiceError {
  return new SluiceError(
    NOT_COPIED,
    `${subject}: ${id === undefined ? 'a result' : `row ${id}`}`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      `cannot be stored (${cause}), and is left out. Keep files, functions and class instances out of it.`,
    { cause },
  );
}
