import {
  ɵbodyOf as bodyOf,
  type ɵChange as Change,
  ɵisId as isId,
  ɵisInDoubt as isInDoubt,
  ɵstatusOf as statusOf,
} from 'ngx-sluice/internal';
import { decodeValue, encodeValue } from 'ngx-sluice/persist';

const FORMAT = 1;
const KINDS: unknown[] = ['create', 'update', 'remove'];

/** One change in the database. docs/outbox-format.md specifies it. */
export interface Entry {
  readonly format: number;
  /** Given by the database. */
  readonly order?: number;
  readonly key: string;
  readonly owner: string;
  readonly version: number;
  readonly token: string;
  readonly kind: Change['kind'];
  readonly id: Change['id'];
  readonly input: string;
  readonly idempotencyKey: string;
  readonly born?: number;
  readonly failure?: string;
  readonly inDoubt?: boolean;
  readonly unseen?: true;
}

export type StoredEntry = Entry & { readonly order: number };

/** What a migration step is given, and returns. */
export interface StoredChange {
  readonly kind: 'create' | 'update' | 'remove';
  readonly id: string | number;
  readonly input: unknown;
}

/** One owner's queue, and what an application needs to understand its entries. */
export interface Place {
  readonly key: string;
  readonly owner: string;
  readonly version: number;
  readonly migrations?: Readonly<Record<number, (older: StoredChange) => StoredChange>>;
}

/** `born` is for a change that has been stored before. Throws if the input cannot be stored. */
export function toEntry(change: Change, { key, owner, version }: Place, born?: number): Entry {
  const { token, kind, id, idempotencyKey } = change;
  return {
    ...{ format: FORMAT, key, owner, version, token, kind, id, idempotencyKey },
    input: encodeValue(change.input),
    ...(born !== undefined && { born }),
    ...(change.state === 'failed' && { failure: encodeError(change.error), inDoubt: false }),
    ...(change.isInDoubt && { inDoubt: true }),
    ...(change.isUnseen && { unseen: true }),
  };
}

/** Throws for an entry that is newer or damaged, or that a migration refuses. */
export function fromEntry(entry: StoredEntry, { version, migrations }: Place): Change {
  const { token, order, born = order, failure } = entry;
  let { idempotencyKey } = entry;
  if (entry.format > FORMAT || entry.version > version) {
    throw new RangeError('A newer release stored it.');
  }
  const isSound =
    entry.format === FORMAT &&
    [entry.version, born].every((number) => Number.isSafeInteger(number) && number > 0) &&
    [token, idempotencyKey, entry.input].every((text) => typeof text === 'string');
  if (!isSound) throw new TypeError('It is damaged.');

  let intent = checkIntent({ kind: entry.kind, id: entry.id, input: decodeValue(entry.input) });
  for (let next = entry.version + 1; next <= version; next++) {
    if (!migrations?.[next]) throw new TypeError(`There is no migration to version ${next}.`);
    const [before, { kind }] = [encodeLeniently(intent), intent];
    intent = checkIntent(migrations[next](intent));
    // A server refuses another input under a key that it has seen. For a create that is the lesser harm:
    // under a new key it would make a second record.
    if (kind !== 'create' && encodeLeniently(intent) !== before)
      idempotencyKey = keyOfVersion(idempotencyKey, next);
  }
  const fate =
    failure === undefined ? undefined : ({ state: 'failed', error: decodeError(failure) } as const);
  return {
    ...intent,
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

/** Stands in the queue for an entry that cannot be read, so that its record's later changes wait. */
export function placeholderFor(entry: StoredEntry, error: unknown): Change {
  const { order } = entry;
  const kind = KINDS.includes(entry.kind) ? entry.kind : 'update';
  const [token, input] = [tokenOf(entry), kind === 'remove' ? undefined : {}];
  const id = isId(entry.id) ? entry.id : token;
  return {
    kind,
    id,
    input,
    token,
    idempotencyKey: token,
    order,
    born: order,
    state: 'held',
    error,
  };
}

export function tokenOf({ token, order }: StoredEntry): string {
  return typeof token === 'string' ? token : `entry ${order}`;
}

/** What a user needs to be told of an error. Never its headers, nor anything that cannot be stored. */
export function encodeError(error: unknown): string {
  const { name, message, code, statusText } = Object(error) as Record<string, unknown>;
  const [status, body] = [statusOf(error), bodyOf(error)];
  const facts = Object.entries({
    name,
    code,
    status,
    statusText,
    message: message ?? error,
  }).filter(([, value]) => ['string', 'number'].includes(typeof value));
  return JSON.stringify({ ...Object.fromEntries(facts), body: encodeLeniently(body) });
}

export function decodeError(text: string): Error {
  const { body, ...facts } = JSON.parse(text) as { body?: string };
  const error = body === undefined ? undefined : decodeValue(body);
  return Object.assign(new Error(), facts, error !== undefined && { error });
}

/** For what the server said: an instance becomes its JSON, and what has none is left out. */
export function encodeLeniently(value: unknown): string | undefined {
  if (value === undefined) return undefined;
  for (const form of [() => value, () => JSON.parse(JSON.stringify(value))]) {
    try {
      return encodeValue(form());
    } catch {
      // The next form may do.
    }
  }
  return undefined;
}

/** Every tab and every reload must arrive at the same key, and a UUID stays one. */
function keyOfVersion(key: string, version: number): string {
  return version.toString(16).padStart(8, '0') + key.replace(/^[\da-f]{8}(?=-)/, '');
}

function checkIntent(intent: StoredChange | undefined): Pick<Change, 'kind' | 'id' | 'input'> {
  const { kind, id, input } = Object(intent) as StoredChange;
  if (KINDS.includes(kind) && isId(id)) {
    if (kind === 'remove') return { kind, id, input: undefined };
    if (typeof input === 'object' && input) return { kind, id, input: input as Change['input'] };
  }
  throw new TypeError('It has no kind, id or input. A migration must return all three.');
}
