import {
  type ɵChange as Change,
  ɵisId as isId,
  ɵisInDoubt as isInDoubt,
  ɵorUndefined as orUndefined,
} from 'ngx-sluice/internal';
import { decodeValue } from 'ngx-sluice/persist';
import { checkIntact } from './check-intact';
import { decodeError, encodeLeniently } from './encoding';
import {
  type Entry,
  FORMAT,
  type Place,
  type StoredChange,
  type StoredEntry,
  tokenOf,
} from './entry';

const KINDS: unknown[] = ['create', 'update', 'remove'];

type Intent = Pick<Change, 'kind' | 'id' | 'input' | 'action'>;

/** Throws for an entry that is newer or damaged, or that a migration refuses. */
export function fromEntry(entry: StoredEntry, place: Place): Change {
  const { version, migrations } = place;
  const { token, order, born = order, failure } = entry;
  let { idempotencyKey, waitsFor } = entry;
  if (entry.format > FORMAT || entry.version > version) {
    throw new RangeError('A newer release stored it.');
  }
  checkIntact(isSound(entry));

  let intent = checkIntent({
    ...{ kind: entry.kind, id: entry.id, input: decodeValue(entry.input) },
    ...(entry.action !== undefined && {
      action: {
        name: entry.action,
        input: decodeValue(entry.actionInput as string),
        ids: entry.ids as [],
      },
    }),
  });
  for (let next = entry.version + 1; next <= version; next++) {
    if (!migrations?.[next]) throw new TypeError(`There is no migration to version ${next}.`);
    const { kind, action } = intent;
    const before = encodeLeniently(intent);
    intent = checkIntent({ action, ...migrations[next](intent) });
    // A server refuses another input under a key that it has seen. For a create or an action that is the lesser
    // harm: under a new key it would take effect twice.
    if (kind !== 'create' && !action && encodeLeniently(intent) !== before)
      idempotencyKey = keyOfVersion(idempotencyKey, next);
    if (!intent.action) waitsFor &&= followFields(waitsFor, intent.input);
  }
  const fixed = fixedIn(entry);
  const fate =
    failure === undefined ? undefined : ({ state: 'failed', error: decodeError(failure) } as const);
  return {
    ...intent,
    waitsFor,
    base: baseIn(entry, place),
    // Fields of an older shape would spoil the row, so the action is applied anew.
    fixed: entry.version === version ? fixed : undefined,
    token,
    idempotencyKey,
    order,
    born,
    state: 'pending',
    error: undefined,
    ...fate,
    // Earlier releases stored only the last error.
    isInDoubt: entry.inDoubt ?? (fate && isInDoubt(fate.error)),
    isUnseen: entry.unseen,
  };
}

/** Stands in the queue for an entry that cannot be read, so that its records' later changes wait. */
export function placeholderFor(entry: StoredEntry, error: unknown): Change {
  const { order, guards = [] } = entry;
  const kind = KINDS.includes(entry.kind) ? entry.kind : 'update';
  const [token, input] = [tokenOf(entry), kind === 'remove' ? undefined : {}];
  const named = [entry.id, entry.ids, guards.map(({ id }) => id)].flat();
  const ids = [...new Set(named.filter(isId))];
  const name = typeof entry.action === 'string' ? entry.action : '';
  return {
    ...(ids.length > (name ? 0 : 1) && { action: { name, input: undefined, ids } }),
    kind,
    id: ids[0] ?? token,
    input,
    token,
    idempotencyKey: token,
    order,
    born: order,
    state: 'held',
    error,
  };
}

/** An action that has lost its name, or a child its `waitsFor`, must not pass for a plain change. */
function isSound(entry: StoredEntry): boolean {
  const { format, version, order, born = order, token, idempotencyKey, input } = entry;
  const { id, action, actionInput, ids, fixed, waitsFor } = entry;
  const isReference = (each: unknown): boolean =>
    Array.isArray(each) && typeof each[0] === 'string' && isId(each[1]);
  return (
    [format, version, born].every((number) => Number.isSafeInteger(number) && number > 0) &&
    [token, idempotencyKey, input].every((text) => typeof text === 'string') &&
    (waitsFor === undefined ||
      (Array.isArray(waitsFor) && waitsFor.length > 0 && waitsFor.every(isReference))) &&
    (action === undefined
      ? [actionInput, ids, fixed].every((each) => each === undefined) && (format < 2 || !!waitsFor)
      : typeof actionInput === 'string' &&
        Array.isArray(ids) &&
        ids[0] === id &&
        new Set(ids).size === ids.length)
  );
}

function fixedIn({ fixed, ids }: Entry): Change['fixed'] {
  if (fixed === undefined) return undefined;
  const list = typeof fixed === 'string' && decodeValue(fixed);
  checkIntact(Array.isArray(list) && list.every((each) => each === null || isRow(each)));
  checkIntact(list.length === 0 || list.length === ids?.length);
  return list.length > 0 ? list : undefined;
}

/**
 * A base is a whole item, so it is migrated as a create's is. It is never given up: the row as it is now would
 * take its place, and hide a colleague's edit.
 */
function baseIn({ base, id, version }: Entry, place: Place): Change['base'] {
  if (base === undefined) return undefined;
  checkIntact(typeof base?.lineage === 'string' && Number.isSafeInteger(base.step));
  const { lineage, step, row: text } = base;
  if (text === undefined) return { lineage, step, row: undefined };
  const stored = typeof text === 'string' && decodeValue(text);
  checkIntact(isRow(stored));
  let row = stored;
  for (let next = version + 1; next <= place.version; next++) {
    const older = { kind: 'create', id, input: row } as const;
    const newer = orUndefined(() => place.migrations?.[next](older).input);
    if (isRow(newer)) row = newer;
  }
  return { lineage, step, row };
}

/** A migration may have renamed the field that holds a temporary id. */
function followFields(
  waitsFor: NonNullable<Change['waitsFor']>,
  input: Change['input'] = {},
): Change['waitsFor'] {
  const followed = waitsFor.flatMap(([field, id]) => {
    const holders = Object.keys(input).filter((each) => [input[each]].flat().includes(id));
    return (holders.includes(field) ? [field] : holders).map((each) => [each, id] as const);
  });
  return followed.length > 0 ? followed : undefined;
}

/** Every tab and every reload must arrive at the same key, and a UUID stays one. */
function keyOfVersion(key: string, version: number): string {
  return version.toString(16).padStart(8, '0') + key.replace(/^[\da-f]{8}(?=-)/, '');
}

function checkIntent(given: Partial<StoredChange>): Intent {
  const { kind, id, input, action } = given as StoredChange;
  const isAction =
    typeof action?.name === 'string' && action.ids.length > 0 && action.ids.every(isId);
  if (
    KINDS.includes(kind) &&
    isId(id) &&
    (action === undefined || (isAction && kind !== 'create'))
  ) {
    const rest = action && { action };
    if (kind === 'remove') return { kind, id, input: undefined, ...rest };
    if (typeof input === 'object' && input)
      return { kind, id, input: input as Change['input'], ...rest };
  }
  throw new TypeError(
    typeof ngDevMode === 'undefined' || ngDevMode
      ? 'It has no kind, id or input. A migration must return all three.'
      : 'It is damaged.',
  );
}

function isRow(value: unknown): value is NonNullable<Change['input']> {
  return typeof value === 'object' && !!value && !Array.isArray(value);
}
