import { Entities } from 'ngx-sluice/entities';
import { hasFields } from './fields';

/**
 * Whether two values hold the same data. Symbol keys do not count, since Signal Forms marks rows with
 * one. An instance of an unknown class may hide its data, and so equals only itself.
 */
export function isEqual(a: unknown, b: unknown, ancestors: unknown[] = []): boolean {
  if (Object.is(a, b)) return true;
  if (ancestors.includes(a)) return false;
  if (a instanceof Date && b instanceof Date) return Object.is(a.getTime(), b.getTime());
  const inner = [...ancestors, a];

  if (hasFields(a, 1) && hasFields(b, 1)) {
    const keys = Object.keys(a);
    return (
      keys.length === Object.keys(b).length &&
      keys.every((key) => Object.hasOwn(b, key) && isEqual(a[key], b[key], inner))
    );
  }
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && [...a].every((item, at) => isEqual(item, b[at], inner));
  }
  const areAlike = [Map, Set, Entities].some((kind) => a instanceof kind && b instanceof kind);
  return areAlike && isEqual([...(a as Iterable<unknown>)], [...(b as Iterable<unknown>)], inner);
}
