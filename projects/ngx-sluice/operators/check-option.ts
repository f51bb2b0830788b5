import { BAD_OPTION } from './error-codes';
import { SluiceError } from './sluice-error';

/**
 * Returns a numeric option, or throws `SLUICE001` naming its owner and itself. It is exported so
 * that add-ons refuse bad options as the library does.
 *
 * A `limit` is an integer from 1, a `count` an integer from 0, and a `duration` any number from 0.
 * All three may be `Infinity`.
 *
 * @example
 * const delay = checkOption('autosave', 'delay', 500, 'duration');
 */
export function checkOption(
  owner: string,
  option: string,
  value: number,
  kind: 'limit' | 'count' | 'duration',
): number {
  const least = kind === 'limit' ? 1 : 0;
  if (typeof value === 'number' && value >= least && (kind === 'duration' || !(value % 1))) {
    return value;
  }
  throw new SluiceError(
    BAD_OPTION,
    `${owner}: ${option}`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      `is ${typeof value === 'string' ? `"${value}"` : String(value)}. Pass ${
        kind === 'duration' ? 'milliseconds' : 'an integer'
      } from ${least} up, or Infinity.`,
  );
}
