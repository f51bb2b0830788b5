import { decode, encode } from './codec';

/**
 * Writes a value as `persist` does, for an add-on that keeps values of its own. It throws for one that
 * could not come back.
 *
 * @example
 * const text = encodeValue({ due: new Date(), tags: new Set(['new']) });
 */
export function encodeValue(value: unknown): string {
  return encode(value).text;
}

/**
 * The reverse of `encodeValue`. It throws for any other text.
 *
 * @example
 * const copy = decodeValue(encodeValue(new Map([[1, 2n]])));
 */
export function decodeValue(text: string): unknown {
  return decode(JSON.parse(text), {}, ({ cause }) => {
    throw cause;
  });
}
