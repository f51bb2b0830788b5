import {
  type Effect,
  type EffectContext,
  type EffectStatus,
  type Selector,
  SluiceError,
  type Store,
} from 'ngx-sluice';
import { Entities } from 'ngx-sluice/entities';
import { ɵVALUE_PARTS as VALUE_PARTS } from 'ngx-sluice/internal';
import { defer, type ObservableInput } from 'rxjs';
import { type ChangeQueue, createChangeQueue } from './changes/change-queue';
import { createLanes } from './changes/lanes';
import { checkChanges, missingHandler } from './check-calls';
import { BAD_ARGUMENT } from './error-codes';
import { readAnswers } from './http/answers';
import { badRecord, faultOf, valueIn } from './http/query-answer';
import { createValueLoad } from './reads/value-load';
import type { QueuedChange, RemoteCall } from './remote-call';
import {
  checkRemoteOptions,
  type RemoteContext,
  type RemoteOptions,
  type ResponseOf,
} from './remote-options';
import { type Place, placeOf, type Setup } from './setup';
import type { Row } from './table/row';
import { createSingleRow, VALUE_ID, VALUE_ID_KEY } from './table/single-row';
import { createTable } from './table/table';

/**
 * One record with no id, kept in step with a REST API. Its methods need no `this`.
 *
 * @example
 * const rename = (me: RemoteValue<{ name: string }>) => me.update({ name: 'Ada' });
 */
export interface RemoteValue<T, Q = void> {
  /**
   * Replaces the value, and cancels an earlier load. One that has failed is made again when the network returns. With
   * an outbox, one that takes no argument is also made again for each new owner, and after a reset when the outbox resumes.
   */
  readonly load: Effect<Q, T>;
  update(changes: Partial<NonNullable<T>>): RemoteCall<NonNullable<T>>;
  /** Takes the whole value, which the server has pushed. */
  receive(value: T): void;
  /** How many changes are pending, and the latest failure until the next change. */
  readonly status$: Selector<EffectStatus>;
  /** The pending and the failed changes, oldest first. */
  readonly queue$: Selector<readonly ValueChange<T>[]>;
  /** The failed ones alone. */
  readonly failed$: Selector<readonly ValueChange<T>[]>;
}

type ValueChange<T> = QueuedChange<NonNullable<T>, string> & { readonly kind: 'update' };

/** How a remote value talks to its server. The other options are a collection's. */
interface ValueOptions<T, Q = void> extends Pick<
  RemoteOptions<NonNullable<T>, string, Q>,
  'versionOf' | 'timeout' | 'retry' | 'onError' | 'outbox'
> {
  /** May give `null` for no record, if the key starts as `null` or `undefined`. */
  readonly load?: (query: Q, context: EffectContext) => ObservableInput<T | ResponseOf<T>>;
  /** An answer that is the record is merged over the changes. */
  readonly update?: (
    changes: Partial<NonNullable<T>>,
    context: RemoteContext<NonNullable<T>>,
  ) => ObservableInput<unknown>;
}

type ValueKey<S> = {
  [K in keyof S]-?: NonNullable<S[K]> extends Iterable<unknown>
    ? never
    : NonNullable<S[K]> extends object
      ? K
      : never;
}[keyof S];

/**
 * Keeps the one record under `key`, such as `/me`, in step with a server. As in a remote collection, changes
 * show at once and go out in order, a failure takes back its own change alone, and a slow load undoes nothing.
 *
 * @example
 * const account = new Store<{ me: { name: string } | null }>({ me: null });
 * const me = remoteValue(account, 'me', {
 *   load: () => http.get<{ name: string }>('/api/me'),
 *   update: (changes) => http.patch('/api/me', changes),
 * });
 * me.load();
 * me.update({ name: 'Ada' });
 */
export function remoteValue<
  S extends object,
  K extends ValueKey<S>,
  Q = void,
  Given extends keyof ValueOptions<never> = never,
>(
  store: Store<S>,
  key: K,
  // eslint-disable-next-line @typescript-eslint/consistent-indexed-object-style -- infers `Given`
  options: ValueOptions<S[K], Q> & { readonly [Name in Given]?: unknown },
): 'load' | 'update' extends Given
  ? RemoteValue<S[K], undefined extends Q ? Q | void : Q>
  : Omit<RemoteValue<S[K], undefined extends Q ? Q | void : Q>, Exclude<'load' | 'update', Given>> {
  const place = placeOf(store, key);
  const { handle, name, label } = place;
  checkRemoteOptions(name, options as never);
  const initial = handle.confirmed[key];
  if (initial instanceof Entities || faultOf(initial ?? {})) {
    throw new SluiceError(
      BAD_ARGUMENT,
      `remoteValue(${handle.name}): ${label}`,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        'must be a key of the state that holds one record, null or undefined.',
    );
  }
  const value = connect(place, options as never);
  handle.onDestroy(() => place.injector.destroy());
  return value as never;
}

function connect(
  place: Place,
  options: ValueOptions<unknown, unknown>,
): RemoteValue<unknown, unknown> {
  const { handle, key, name, label } = place;
  const { load = () => missingHandler(name, 'load'), update, versionOf } = options;
  const { rowOf, rowsOf, valueOf } = createSingleRow();
  const initial = handle.confirmed[key];
  /** What stands for no record. A key that starts with defaults has nothing for that. */
  const none = initial ? null : initial;
  const setup: Setup = {
    ...place,
    idKey: VALUE_ID_KEY,
    rowsIn: (state) => rowsOf(state[key]),
    patchOf: (rows) => ({ [key]: rows.size > 0 ? valueOf(rows.get(VALUE_ID) as Row) : none }),
    options: {
      ...(options as Setup['options']),
      versionOf: versionOf && ((row) => versionOf(valueOf(row))),
      update: (_, changes, context) => send(changes, context),
    },
  };
  const lanes = createLanes(setup);
  const table = createTable(setup, lanes, () => undefined);
  const loads = createValueLoad(setup, table, {
    fetch: load,
    check: (body) => check('load', body),
    accept: (value, startedAt) => accept('load', value, startedAt),
  });
  const queue: ChangeQueue = createChangeQueue(setup, lanes, table, loads);
  const { status$, queue$, failed$ } = queue.selectors;

  function check(call: string, value: unknown): unknown {
    if (!initial && (value ?? null) === null) return none;
    const fault = faultOf(value);
    if (fault) throw badRecord(`${name}.${call}`, fault);
    return value;
  }

  function accept(call: string, value: unknown, startedAt?: number): void {
    if (!value && startedAt && table.hasNewsSince(VALUE_ID, startedAt)) return;
    const arrival = value ? { rows: [rowOf(value)] } : { removedIds: [VALUE_ID] };
    queue.step(() => table.accept(`${label}.${call}`, arrival, startedAt));
  }

  /** Gives the record in the answer the id by which the queue knows it. */
  function send(changes: Row, given: RemoteContext<Row>): ObservableInput<unknown> {
    const context = Object.assign(given, { base: given.base && valueOf(given.base) });
    const answers$ = defer(() => update?.(changes, context) as ObservableInput<unknown>);
    return readAnswers(`${name}.update`, 'id', answers$, ({ body }) => {
      const known = { ...(handle.confirmed[key] as Row), ...changes };
      const record = valueIn(body, known, versionOf);
      return record ? rowOf(record) : null;
    });
  }

  return {
    ...({ status$, queue$, failed$ } as Pick<
      RemoteValue<unknown>,
      'status$' | 'queue$' | 'failed$'
    >),
    ...{ [VALUE_PARTS]: { setup, lanes, table, queue, loads, initial: table.rows } },
    load: loads.load,
    receive: (value) => (setup.copy?.followOwner(), accept('receive', check('receive', value))),
    update(changes) {
      if (!update) missingHandler(name, 'update');
      const input = checkChanges(`${name}.update`, changes, () => false, VALUE_ID_KEY);
      const { outcome, stored } = queue.submit({ kind: 'update', id: VALUE_ID, input });
      return {
        stored,
        outcome: outcome.then((ending) =>
          ending.status === 'done'
            ? { ...ending, value: ending.value && valueOf(ending.value) }
            : ending,
        ),
      };
    },
  };
}
