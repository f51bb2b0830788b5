import { SluiceError } from 'ngx-sluice';
import { BAD_OPTION } from './error-codes';

/** Returns whether an option is on, or throws if it is given and is no boolean. */
export function checkSwitch(owner: string, option: string, value: boolean | undefined): boolean {
  if (value === undefined || typeof value === 'boolean') return !!value;
  throw new SluiceError(
    BAD_OPTION,
    `${owner}: ${option}`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) && 'must be true or false.',
  );
}
