import { SluiceError } from 'ngx-sluice';
import { BAD_ARGUMENT } from '../error-codes';

export function checkFunction(caller: string, value: unknown): void {
  if (typeof value === 'function') return;
  throw new SluiceError(
    BAD_ARGUMENT,
    `${caller}: the second argument`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) && 'must be a function of an item.',
  );
}
