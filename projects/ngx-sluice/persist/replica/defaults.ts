import { ɵisPlainObject as isPlainObject } from 'ngx-sluice/internal';
import { copyKeys, differsAt, type PlainObject } from '../text/plain-object';
import type { Path } from '../text/stored-text';

/**
 * Fills in what `stored` lacks from `defaults`, through plain objects, except at the `omitted`
 * paths. Any other stored value replaces its default whole. What lacks nothing keeps its identity.
 */
export function fillDefaults(
  defaults: PlainObject,
  stored: PlainObject,
  omitted: readonly Path[],
): PlainObject {
  const spared = new Set(omitted.map((path) => JSON.stringify(path)));

  function fill<T>(fallback: unknown, value: T, path: Path, ancestors: unknown[]): T {
    if (!isPlainObject(fallback) || !isPlainObject(value) || ancestors.includes(value))
      return value;
    const filled = Object.fromEntries(
      Object.entries(fallback).flatMap(([key, part]) => {
        const below = [...path, key];
        if (Object.hasOwn(value, key))
          return [[key, fill(part, value[key], below, [...ancestors, value])]];
        return spared.has(JSON.stringify(below)) ? [] : [[key, part]];
      }),
    );
    const lacking = Object.keys(filled).filter((key) => differsAt(value, filled, key));
    if (lacking.length === 0) return value;
    return Object.setPrototypeOf(copyKeys(value, filled, lacking), Object.getPrototypeOf(value));
  }
  return fill(defaults, stored, [], []);
}

/** The paths, from `key` down, at which `fillDefaults` would add something to `state`. */
export function omittedAt(defaults: PlainObject, state: PlainObject, key: string): Path[] {
  function walk(
    fallback: PlainObject,
    value: PlainObject,
    path: Path,
    ancestors: unknown[],
  ): Path[] {
    const last = path[path.length - 1];
    if (!Object.hasOwn(value, last)) return [path];
    const [innerFallback, inner] = [fallback[last], value[last]];
    if (!isPlainObject(innerFallback) || !isPlainObject(inner) || ancestors.includes(inner))
      return [];
    return Object.keys(innerFallback).flatMap((next) =>
      walk(innerFallback, inner, [...path, next], [...ancestors, inner]),
    );
  }
  return Object.hasOwn(defaults, key) ? walk(defaults, state, [key], []) : [];
}
