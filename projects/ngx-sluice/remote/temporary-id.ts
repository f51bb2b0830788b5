import { SluiceError } from 'ngx-sluice';
import { BAD_ARGUMENT } from './error-codes';

/**
 * A random id for a new record, to last until the server has given its own: a version 4 UUID. No other
 * tab or visit makes the same one. Unlike `crypto.randomUUID`, it also works on plain HTTP.
 *
 * @example
 * const task = { id: temporaryId(), title: 'Buy bread' };
 */
export function temporaryId(type?: 'string'): string;
/**
 * The same, as a negative integer.
 *
 * @example
 * const order: Order = { id: temporaryId('number'), status: 'open' };
 */
export function temporaryId(type: 'number'): number;
export function temporaryId(type = 'string'): string | number {
  if (type === 'string') return randomHex('xxxxxxxx-xxxx-4xxx-axxx-xxxxxxxxxxxx');
  if (type === 'number') return -1 - parseInt(randomHex('x'.repeat(13)), 16);
  throw new SluiceError(
    BAD_ARGUMENT,
    'temporaryId: type',
    (typeof ngDevMode === 'undefined' || !!ngDevMode) && "must be 'string' or 'number'.",
  );
}

/** The pattern, with a random digit for each `x`. */
export function randomHex(pattern: string): string {
  const bytes = crypto.getRandomValues(new Uint8Array(pattern.length));
  return pattern.replace(/x/g, (_, at: number) => (bytes[at] % 16).toString(16));
}
