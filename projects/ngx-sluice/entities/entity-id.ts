import { SluiceError } from 'ngx-sluice';
import { ɵisId as isId, ɵfoldText as foldText } from 'ngx-sluice/internal';
import { MISSING_ID } from './error-codes';

/**
 * What identifies an entity: any string or number. Ids compare as `Map` keys do, so `1` and `'1'`
 * are two ids. `0`, `''` and `'__proto__'` are ids like any other.
 *
 * @example
 * const selected: EntityId[] = [7, 'draft-1'];
 */
export type EntityId = string | number;

/** The ids among the values of type `V`, or any id where the type does not say. */
export type IdsIn<V> = [Extract<V, EntityId>] extends [never] ? EntityId : Extract<V, EntityId>;

/** The type of an entity's `id` property, or any id if it has none. */
export type DefaultId<T> = (T & { readonly id: unknown })['id'] & EntityId;

export function isSameId(a: EntityId, b: EntityId): boolean {
  return a === b || (a !== a && b !== b);
}

/** Reads an item's id, and throws if it has none. */
export function idOf(item: unknown, idKey: string): EntityId {
  const id = (item as Record<string, unknown> | undefined)?.[idKey];
  if (isId(id)) return id;
  throw new SluiceError(
    MISSING_ID,
    `entities: an item has no "${idKey}".`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      `Expected a string or a number there, but found ${id === null ? 'null' : typeof id}. ` +
        'Give every item an id, or name the property that holds it with the idKey option.',
  );
}

/** A 30-bit hash, which engines store unboxed, whose low bits depend on the whole id. */
export function hashOf(id: EntityId): number {
  // Neighbouring integers get neighbouring hashes, so that ids from a counter seldom collide.
  const isInteger = typeof id === 'number' && (id | 0) === id;
  return (isInteger ? id + scramble(id >>> 10) : scramble(foldText(String(id)))) & 0x3fffffff;
}

function scramble(bits: number): number {
  const mixed = Math.imul(bits ^ (bits >>> 16), 0x45d9f3b);
  return mixed ^ (mixed >>> 16);
}
