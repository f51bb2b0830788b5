import { SluiceError } from 'ngx-sluice';
import { ɵhasCode as hasCode } from 'ngx-sluice/internal';
import {
  CIRCULAR_REFERENCE,
  CREATE_FAILED,
  ID_IN_USE,
  PARENT_FAILED,
  TOO_MANY_CALLS,
  UNKNOWN_ACTION,
} from '../error-codes';
import type { Job } from './change';

// Why a change fails without being sent. `name` is its collection's.

export function createFailed(name: string, job: Job, create: Job): SluiceError {
  return new SluiceError(
    CREATE_FAILED,
    `${subjectOf(name, job)}:`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      'was not sent, because its record could not be created. Retry or discard the create.',
    { cause: create.change.error },
  );
}

/** With no `create`, it is gone. */
export function parentFailed(name: string, job: Job, field: string, create?: Job): SluiceError {
  const cause = create?.change.error;
  return new SluiceError(
    PARENT_FAILED,
    `${subjectOf(name, job)}: ${field}`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      (create
        ? 'refers to a record that could not be created. Retry, correct or discard that create.'
        : 'refers to a new record whose create is no longer in the queue. Discard this change.'),
    // The first failure, however long the chain is.
    { cause: create && isParentFailed(create.change) ? (cause as Error).cause : cause },
  );
}

export function circularReference(name: string, job: Job, field: string): SluiceError {
  return new SluiceError(
    CIRCULAR_REFERENCE,
    `${subjectOf(name, job)}: ${field} forms a circle`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      'of new records that wait for each other. Create one without it, and set it in an update.',
  );
}

export function unknownAction(name: string, job: Job): SluiceError {
  return new SluiceError(
    UNKNOWN_ACTION,
    `${subjectOf(name, job)}:`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      "is a stored action that this page lacks. It is kept, and its records' later changes wait for it.",
  );
}

type Failure = Pick<Job['change'], 'error'>;

export const isCreateFailed = ({ error }: Failure): boolean => hasCode(error, CREATE_FAILED);
export const isParentFailed = ({ error }: Failure): boolean => hasCode(error, PARENT_FAILED);
export const isUnknownAction = ({ error }: Failure): boolean => hasCode(error, UNKNOWN_ACTION);
export const isUnsent = (change: Failure): boolean =>
  isCreateFailed(change) || isParentFailed(change);

function subjectOf(name: string, { change }: Job): string {
  return `${name}.${change.action?.name ?? change.kind}`;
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
