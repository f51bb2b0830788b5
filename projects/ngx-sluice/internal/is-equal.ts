import { isPlainObject } from './is-plain-object';

/**
 * Whether two values hold the same data: in plain objects, arrays, dates, maps, sets and entity collections.
 * Any other instance equals only itself, and so does a circle. Symbol keys do not count, since Signal Forms
 * marks rows with one.
 */
export function isEqual(a: unknown, b: unknown, ancestors: unknown[] = []): boolean {
  if (Object.is(a, b)) return true;
  if (typeof a !== 'object' || !a || ancestors.includes(a)) return false;
  if (a instanceof Date) return b instanceof Date && Object.is(+a, +b);
  const inner = [...ancestors, a];
  if (isPlainObject(a) && isPlainObject(b)) {
    const keys = Object.keys(a);
    return (
      keys.length === Object.keys(b).length &&
      keys.every((key) => Object.hasOwn(b, key) && isEqual(a[key], b[key], inner))
    );
  }
  if (!(Array.isArray(a) ? Array.isArray(b) : isCollection(a) && a.constructor === b?.constructor))
    return false;
  const [left, right] = [[...(a as unknown[])], [...(b as unknown[])]];
  return left.length === right.length && left.every((item, at) => isEqual(item, right[at], inner));
}

/** An entity collection is known by its shape, as its entry point imports this one. */
function isCollection(value: object): boolean {
  return (
    value instanceof Map || value instanceof Set || ('idKey' in value && Symbol.iterator in value)
  );
}
