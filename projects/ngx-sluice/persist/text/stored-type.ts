import { SluiceError } from 'ngx-sluice';
import { BAD_OPTION } from '../error-codes';

/**
 * Teaches `persist` and `transferState` to store values of a class. Its name in `types` is stored
 * with each value, so keep the name for as long as such data may come back.
 *
 * @example
 * ```ts
 * class Money {
 *   constructor(readonly cents: number) {}
 * }
 * const money: StoredType<Money, number> = {
 *   is: (value) => value instanceof Money,
 *   encode: ({ cents }) => cents,
 *   decode: (cents) => new Money(cents),
 * };
 * persist(store, { key: 'basket', types: { money } });
 * ```
 */
export interface StoredType<T = unknown, Data = unknown> {
  /** Whether a value is of this type. It is asked before the built-in types, never about `null` or `undefined`. */
  is(value: unknown): boolean;
  /**
   * Returns the value as storable data, at once. The data may hold values of other `types`. A
   * `File` cannot be read at once, so store its name and leave its contents out.
   */
  encode(value: T): Data;
  /** The reverse of `encode`. */
  decode(data: Data): T;
}

export type StoredTypes = Readonly<Record<string, StoredType>>;

/** Throws SLUICE001 for a `types` option that cannot work. */
export function checkTypes(owner: string, types: StoredTypes = {}): void {
  const methods = ['is', 'encode', 'decode'] as const;
  const isWhole = (type: StoredType): boolean =>
    methods.every((method) => typeof type?.[method] === 'function');
  if (types && typeof types === 'object' && !Array.isArray(types)) {
    if (Object.values(types).every(isWhole)) return;
  }
  throw new SluiceError(
    BAD_OPTION,
    `${owner}: types`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      'must map names to objects with is, encode and decode.',
  );
}
