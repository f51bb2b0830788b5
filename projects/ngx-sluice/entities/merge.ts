import { SluiceError } from 'ngx-sluice';
import { ɵwithFields as withFields } from 'ngx-sluice/internal';
import { BAD_ARGUMENT } from './error-codes';

/** A copy of `item`, of the same class, with the properties of `part`; `item` if none differs. */
export function merge<T>(item: T, part: Partial<T>): T {
  if (typeof part !== 'object' || part === null) {
    throw new SluiceError(
      BAD_ARGUMENT,
      'entities: update',
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        'needs an object of properties, or a function that returns one. ' +
          'An arrow function returns an object only in parentheses: (item) => ({ ... }).',
    );
  }
  const isSame = (key: PropertyKey): boolean =>
    Object.is(item[key as keyof T], part[key as keyof T]);
  // Listing symbols is slow, and few updates get that far.
  if (Object.keys(part).every(isSame) && Reflect.ownKeys(part).every(isSame)) return item;
  return withFields(item, part);
}
