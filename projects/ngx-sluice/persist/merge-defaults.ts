import { copyKeys, differsAt, isPlainObject } from './plain-object';

/**
 * Fills in what `stored` lacks from `defaults`, through plain objects. Any other stored value
 * replaces its default whole. Returns `stored` itself where it lacks nothing.
 */
export function mergeDefaults<T>(defaults: unknown, stored: T, ancestors: unknown[] = []): T {
  if (!isPlainObject(defaults) || !isPlainObject(stored) || ancestors.includes(stored))
    return stored;

  const filled = Object.fromEntries(
    Object.entries(defaults).map(([key, fallback]) => [
      key,
      Object.hasOwn(stored, key)
        ? mergeDefaults(fallback, stored[key], [...ancestors, stored])
        : fallback,
    ]),
  );
  const lacking = Object.keys(filled).filter((key) => differsAt(stored, filled, key));
  if (lacking.length === 0) return stored;
  return Object.setPrototypeOf(copyKeys(stored, filled, lacking), Object.getPrototypeOf(stored));
}
