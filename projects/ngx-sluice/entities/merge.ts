import { SluiceError } from 'ngx-sluice';

declare const ngDevMode: unknown;

/** A copy of `item`, of the same class, with the properties of `part`; `item` if none differs. */
export function merge<T>(item: T, part: Partial<T>): T {
  if (typeof part !== 'object' || part === null) {
    throw new SluiceError(
      7,
      'entities: update',
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        'needs an object of properties, or a function that returns one. ' +
          'An arrow function returns an object only in parentheses: (item) => ({ ... }).',
    );
  }
  const keys = Reflect.ownKeys(part) as (keyof T)[];
  if (keys.every((key) => Object.is(item[key], part[key]))) return item;
  const merged = { ...item, ...part };
  const prototype: object | null = Object.getPrototypeOf(item);
  return prototype === Object.prototype ? merged : Object.setPrototypeOf(merged, prototype);
}
