import { Entities, type EntityId } from 'ngx-sluice/entities';

/** An item of the collection, or some of its fields. Only the public types know more. */
export type Row = Readonly<Record<string, unknown>>;

export type Rows = Entities<Row, EntityId>;

export function isId(value: unknown): value is EntityId {
  return typeof value === 'string' || typeof value === 'number';
}

/** `'7'` for `7`, and the reverse: routes and some servers spell a number as text. Any other id has none. */
export function otherSpelling(id: EntityId): EntityId {
  return typeof id === 'number' ? `${id}` : `${+id}` === id && isFinite(+id) ? +id : id;
}

/** A copy of `row`, of the same class, with these fields. */
export function withFields(row: Row, fields: Row | undefined): Row {
  const prototype: object | null = Object.getPrototypeOf(row);
  const merged = { ...row, ...fields };
  return prototype === Object.prototype ? merged : Object.setPrototypeOf(merged, prototype);
}

/** `known` if `row` holds the same data, so that nothing which shows it has to render. */
export function preferKnown(row: Row, known: Row | undefined): Row {
  return known && haveSameData(row, known) ? known : row;
}

/** Ends a cycle. Rows that differ only in identity below this depth count as different. */
const MAX_DEPTH = 16;

export function haveSameData(a: unknown, b: unknown, depth = 0): boolean {
  if (Object.is(a, b)) return true;
  if (a instanceof Date && b instanceof Date) return +a === +b;
  if ([Set, Map, Entities].some((kind) => a instanceof kind && b instanceof kind))
    return haveSameData([...(a as Set<unknown>)], [...(b as Set<unknown>)], depth);
  if (depth > MAX_DEPTH || !isData(a) || !isData(b) || Array.isArray(a) !== Array.isArray(b))
    return false;
  const keys = Object.keys(a);
  return (
    keys.length === Object.keys(b).length &&
    keys.every((key) => Object.hasOwn(b, key) && haveSameData(a[key], b[key], depth + 1))
  );
}

/** An array or a plain object, of any realm. An instance may hide its data. */
function isData(value: unknown): value is Row {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return Array.isArray(value) || !prototype || !Object.getPrototypeOf(prototype);
}
