import { ɵisPlainObject as isPlainObject } from 'ngx-sluice/internal';

export type PlainObject = Record<string, unknown>;

/** A copy of `source` with only the keys that pass `test`. */
export function filterKeys(source: PlainObject, test: (key: string) => boolean): PlainObject {
  return Object.fromEntries(Object.entries(source).filter(([key]) => test(key)));
}

/** A copy of `target` in which each of `keys` is as in `source`: set, or absent. */
export function copyKeys(target: PlainObject, source: PlainObject, keys: string[]): PlainObject {
  // Spread and never assigned, so symbol keys stay, and `__proto__` stays an ordinary key.
  const present = keys.filter((key) => Object.hasOwn(source, key));
  const copy = { ...target, ...Object.fromEntries(present.map((key) => [key, source[key]])) };
  for (const key of keys) if (!Object.hasOwn(source, key)) Reflect.deleteProperty(copy, key);
  return copy;
}

/** Whether `key` was added, removed or given another value. */
export function differsAt(before: PlainObject, after: PlainObject, key: string): boolean {
  return (
    !Object.is(before[key], after[key]) || Object.hasOwn(before, key) !== Object.hasOwn(after, key)
  );
}

export function asState(value: unknown): PlainObject {
  if (!isPlainObject(value)) throw new TypeError('The state is not a plain object.');
  return value;
}
