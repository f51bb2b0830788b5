import type { ɵChange as Change } from 'ngx-sluice/internal';
import { encodeValue } from 'ngx-sluice/persist';
import { encodeError, encodeLeniently } from './encoding';

/** The highest that this release reads. An entry has the lowest that no release would send wrongly. */
export const FORMAT = 2;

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
  readonly base?: { readonly lineage: string; readonly step: number; readonly row?: string };
  readonly action?: string;
  readonly actionInput?: string;
  readonly ids?: readonly Change['id'][];
  readonly fixed?: string;
  readonly waitsFor?: Change['waitsFor'];
  /** In a guard, the token of its bulk action. */
  readonly guardOf?: string;
}

export interface StoredEntry extends Entry {
  readonly order: number;
  /** Not stored: the guards that were found behind it. */
  readonly guards?: readonly StoredEntry[];
}

/**
 * What a migration step is given, and returns.
 *
 * The server may have seen a change before its migration, and would refuse another input under the same
 * idempotency key. So an update that a step alters gets a new key. An action keeps its key. So does a create,
 * because a new key could make a second record. If the server then refuses the create, it is listed as
 * failed; the record shows at the next load, and the user can dismiss the failure.
 *
 * A step is also given each change's `base`, as the input of a create.
 *
 * A change that is unreadable, or newer than the page, is kept, reported and listed as `paused`. Its record's
 * later changes wait until a release can read it or it is discarded. A tab with a newer version or format
 * takes over as the sender.
 */
export interface StoredChange {
  readonly kind: 'create' | 'update' | 'remove';
  readonly id: string | number;
  readonly input: unknown;
  /** Only for an action, whose `input` above is just for display. A step that returns none leaves it as it is. */
  readonly action?: {
    readonly name: string;
    readonly input: unknown;
    readonly ids: readonly (string | number)[];
  };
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
  const { token, kind, id, idempotencyKey, action, fixed, waitsFor, base } = change;
  return {
    ...{ format: action || waitsFor ? 2 : 1, key, owner, version, token, kind, id, idempotencyKey },
    // What a handler is not given must not keep a change from being stored.
    input: action ? (encodeLeniently(change.input) ?? encodeValue({})) : encodeValue(change.input),
    ...(action && { action: action.name, actionInput: encodeValue(action.input), ids: action.ids }),
    // Even an empty list tells the next sender that the action may have gone.
    ...(fixed && { fixed: encodeLeniently(fixed) ?? encodeValue([]) }),
    ...(waitsFor && { waitsFor }),
    ...(base && { base: { ...base, row: encodeLeniently(base.row) } }),
    ...(born !== undefined && { born }),
    ...(change.state === 'failed' && { failure: encodeError(change.error), inDoubt: false }),
    ...(change.isInDoubt && { inDoubt: true }),
    ...(change.isUnseen && { unseen: true }),
  };
}

/** For the message of its success, which even a change that could not be stored has. */
export function toMessageEntry(change: Change, place: Place): Entry {
  const action = change.action && { ...change.action, input: undefined };
  const input = encodeLeniently(change.input);
  const actionInput = encodeLeniently(change.action?.input);
  return {
    ...toEntry({ ...change, action, input: undefined, base: undefined }, place),
    ...(input && { input }),
    ...(actionInput && { actionInput }),
  };
}

export function tokenOf({ token, order }: StoredEntry): string {
  return typeof token === 'string' ? token : `entry ${order}`;
}
