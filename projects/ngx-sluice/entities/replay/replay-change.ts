import { ɵisPlainObject as isPlainObject } from 'ngx-sluice/internal';
import { Entities } from '../entities';
import { replayEntities } from './replay-entities';

/**
 * Makes on `onto` the change that led from `before` to `after`: property by property through plain
 * objects, and entity by entity through collections. Anything else, an array too, is one value. What
 * the change did not touch keeps its identity.
 *
 * An edit to an entity that `onto` lacks is dropped. An entity that was added or moved goes after
 * its nearest predecessor that `onto` has.
 *
 * @example
 * replayChange({ a: 1, b: 1 }, { a: 2, b: 1 }, { a: 1, b: 3 }); // { a: 2, b: 3 }
 */
export function replayChange<T>(before: T, after: T, onto: T): T {
  return replay(before, after, onto, []) as T;
}

type PlainObject = Record<PropertyKey, unknown>;

/** `path` holds the values that lead to `after`, to stop at a cycle. */
function replay(before: unknown, after: unknown, onto: unknown, path: unknown[]): unknown {
  if (Object.is(before, after)) return onto;
  if (Object.is(before, onto) || path.includes(after)) return after;
  const inner = (from: unknown, to: unknown, target: unknown): unknown =>
    replay(from, to, target, [...path, after]);

  if (isPlainObject(before) && isPlainObject(after) && isPlainObject(onto)) {
    return replayProperties(before, after, onto, inner);
  }
  if (before instanceof Entities && after instanceof Entities && onto instanceof Entities) {
    const haveSameIds = before.idKey === after.idKey && after.idKey === onto.idKey;
    if (haveSameIds) return replayEntities(before, after, onto, inner);
  }
  return after;
}

function replayProperties(
  before: PlainObject,
  after: PlainObject,
  onto: PlainObject,
  replayValue: (before: unknown, after: unknown, onto: unknown) => unknown,
): PlainObject {
  const values = new Map<PropertyKey, unknown>();
  for (const key of dataKeys(after)) {
    const [had, has] = [Object.hasOwn(before, key), Object.hasOwn(onto, key)];
    if (had && Object.is(before[key], after[key])) continue;
    const value = had && has ? replayValue(before[key], after[key], onto[key]) : after[key];
    if (!has || !Object.is(value, onto[key])) values.set(key, value);
  }
  const deleted = dataKeys(before).filter(
    (key) => !Object.hasOwn(after, key) && Object.hasOwn(onto, key),
  );
  if (values.size === 0 && deleted.length === 0) return onto;

  const result: PlainObject = { ...onto, ...Object.fromEntries(values) };
  for (const key of deleted) Reflect.deleteProperty(result, key);
  return Object.setPrototypeOf(result, Object.getPrototypeOf(onto));
}

/** A symbol under a symbol is the mark by which Signal Forms knows a row. It stays with `onto`. */
function dataKeys(value: PlainObject): PropertyKey[] {
  return Reflect.ownKeys(value).filter(
    (key) => typeof key !== 'symbol' || typeof value[key] !== 'symbol',
  );
}
