import { SluiceError } from 'ngx-sluice';
import { CREATE_FAILED, ID_IN_USE, TOO_MANY_CALLS } from '../error-codes';
import type { Job } from './change';

// Why a change fails without being sent. `name` is its collection's.

export function createFailed(name: string, job: Job, create: Job): SluiceError {
  return new SluiceError(
    CREATE_FAILED,
    `${name}.${job.change.kind}:`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      'was not sent, because its record could not be created. Retry or discard the create.',
    { cause: create.change.error },
  );
}

/** By its code, as the error may have come from storage. */
export function isCreateFailed({ change }: Job): boolean {
  return (change.error as SluiceError | null)?.code === `SLUICE0${CREATE_FAILED}`;
}

export function idInUse(name: string, { change }: Job): SluiceError {
  return new SluiceError(
    ID_IN_USE,
    `${name}.create: id ${change.id}`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      'is that of another create, which is still pending. Make each id with temporaryId().',
  );
}

export function queueIsFull(name: string): SluiceError {
  return new SluiceError(
    TOO_MANY_CALLS,
    `${name}: queue`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      'has 100,000 changes waiting, and takes no more. Retry this one when some have gone out.',
  );
}
