import { SluiceError } from 'ngx-sluice';
import { entities, type EntityId } from 'ngx-sluice/entities';
import { ɵisId as isId, ɵisIterable as isIterable } from 'ngx-sluice/internal';
import { BAD_ARGUMENT, BAD_OPTION } from './error-codes';
import type { Row } from './table/row';

export function checkId(subject: string, id: unknown): EntityId {
  if (isId(id)) return id;
  throw new SluiceError(
    BAD_ARGUMENT,
    `${subject}: id`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      `must be a string or a number, and got ${id === null ? 'null' : typeof id}.`,
  );
}

/** One item or many, as an array. An item without an id throws, as in any collection. */
export function checkItems(items: Row | Iterable<Row>, idKey: string): Row[] {
  const list = isId((items as Row)?.[idKey]) || !isIterable(items) ? [items as Row] : [...items];
  entities(list, { idKey });
  return list;
}

/** A copy, so that a form which goes on changing its object cannot change what is sent. */
export function checkChanges(
  subject: string,
  changes: unknown,
  isOwnId: (id: unknown) => boolean,
  idKey: string,
): Row {
  const copy = typeof changes === 'object' && changes ? ({ ...changes } as Row) : undefined;
  if (copy && (!Object.hasOwn(copy, idKey) || isOwnId(copy[idKey]))) return copy;
  throw new SluiceError(
    BAD_ARGUMENT,
    `${subject}: changes`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      (copy ? `cannot give the record another "${idKey}".` : 'must be an object of fields.'),
  );
}

export function missingHandler(name: string, handler: string): never {
  throw new SluiceError(
    BAD_OPTION,
    `${name}: ${handler}`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) && 'is missing, and this call needs it.',
  );
}
