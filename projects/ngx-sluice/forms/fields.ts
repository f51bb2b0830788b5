import { ɵisPlainObject as isPlainObject } from 'ngx-sluice/internal';

/** The keys that lead to a field. An array is one field, so none of them is an index. */
export type Path = readonly string[];

export type Fields = Record<string, unknown>;

/** The value of a field that is not there. */
export const ABSENT = /* @__PURE__ */ Symbol('absent');

/** Whether a draft goes into this value field by field. Only the record itself may have a class. */
export function hasFields(value: unknown, depth: number): value is Fields {
  if (Object.prototype.toString.call(value) !== '[object Object]') return false;
  return isPlainObject(value) || (depth === 0 && !(Symbol.iterator in (value as object)));
}

export function valueAt(root: unknown, path: Path): unknown {
  return path.reduce(
    (parent, key, depth) =>
      hasFields(parent, depth) && Object.hasOwn(parent, key) ? parent[key] : ABSENT,
    root,
  );
}

/** A copy of `root` with a field set. An object on the way that it lacks is taken from `spare`. */
export function withValueAt(
  root: unknown,
  path: Path,
  value: unknown,
  spare: unknown,
  depth = 0,
): unknown {
  if (depth === path.length) return value;
  const key = path[depth];
  const parent = hasFields(root, depth) ? root : (valueAt(spare, path.slice(0, depth)) as Fields);
  const before = Object.hasOwn(parent, key) ? parent[key] : ABSENT;
  const after = withValueAt(before, path, value, spare, depth + 1);
  if (Object.is(before, after)) return parent;
  const copy = { ...parent, [key]: after };
  if (after === ABSENT) Reflect.deleteProperty(copy, key);
  return Object.setPrototypeOf(copy, Object.getPrototypeOf(parent));
}

export function startsWith(path: Path, start: Path): boolean {
  return start.length <= path.length && start.every((key, depth) => key === path[depth]);
}

export function isSamePath(a: Path, b: Path): boolean {
  return a.length === b.length && startsWith(a, b);
}

/** Whether the two lie in one top-level field, which a save sends whole. */
export function isSentTogether(a: Path, b: Path): boolean {
  return overlap(a.slice(0, 1), b.slice(0, 1));
}

/** Whether the two are one field, or one holds the other. */
export function overlap(a: Path, b: Path): boolean {
  return startsWith(a, b) || startsWith(b, a);
}
