import { type Selector, SluiceError } from 'ngx-sluice';
import type { EntityId } from 'ngx-sluice/entities';
import { ɵisIterable as isIterable, ɵmapValues as mapValues } from 'ngx-sluice/internal';
import type { ObservableInput } from 'rxjs';
import { createActions, type Definition, referencesAmong, summaryOf } from './changes/actions';
import { isUnknownAction } from './changes/errors';
import { checkId } from './check-calls';
import { BAD_ARGUMENT, BAD_OPTION } from './error-codes';
import { partsOf } from './parts';
import type { Intent, QueuedChange, RemoteCall } from './remote-call';
import type { RemoteContext } from './remote-options';
import type { Row } from './table/row';

/** What an action does to a row, and how it is sent. */
interface ActionOptions<T, Id, I = void> {
  /**
   * The fields that change, or `null` to remove the row. It must be pure: until the action is sent, it runs
   * again whenever the row beneath it changes.
   */
  readonly apply: (row: T, input: I) => Partial<T> | null;
  /** A record in the answer is merged over the applied fields. */
  readonly send: (id: Id, input: I, context: RemoteContext<T>) => ObservableInput<unknown>;
}

/** What a bulk action does to each row, and how it is sent. */
interface BulkActionOptions<T, Id, I = void> extends Pick<ActionOptions<T, Id, I>, 'apply'> {
  /** Records in the answer are merged over the applied fields. */
  readonly send: (ids: Id[], input: I, context: RemoteContext<never>) => ObservableInput<unknown>;
}

/** Has the compiler settle `T` before it reads the options, or `() => ({ status: 'closed' })` would give a string. */
type WithRowKnown<T, Options> = Options &
  NoInfer<{ readonly apply: (row: T, input: never) => Partial<T> | null }>;

/**
 * A change with a route of its own, such as a vote. It shows at once, keeps its place among its record's changes,
 * goes through the outbox, and fails alone. An outbox stores it under `name`, so keep that the same.
 *
 * - If the answer has the record, or a list of records, the rows take those values. Otherwise they keep what
 *   `apply` gave, and the queries and lookups that show them are read again.
 * - A failed action stays in `failed$` until it is retried or discarded, or its record is removed.
 * - If `apply` sets one of the collection's `references` to a temporary id, the action waits for that create,
 *   and the id is replaced in its input. For that to work, make the id with `temporaryId`, and keep the input
 *   to plain data.
 *
 * @example
 * const orders = remoteCollection(store, 'orders', {});
 * const pay = remoteAction(orders, 'pay', {
 *   apply: () => ({ status: 'paid' }),
 *   send: (id) => http.post(`/api/orders/${id}/pay`, null),
 * });
 * pay(7);
 */
export function remoteAction<T, Id, I = void>(
  collection: { readonly queue$: Selector<readonly QueuedChange<T, Id>[]> },
  name: string,
  options: WithRowKnown<T, ActionOptions<NoInfer<T>, NoInfer<Id>, I>>,
): (id: Id, ...input: undefined extends I ? [input?: I] : [input: I]) => RemoteCall<T> {
  const submit = define('remoteAction', collection, name, options as never, false);
  return (id, ...[input]) => {
    const { outcome, stored } = submit([id], input);
    const first = outcome.then((ending) =>
      ending.status === 'done' ? { ...ending, value: ending.value?.[0] as T | undefined } : ending,
    );
    return { outcome: first, stored };
  };
}

/**
 * An action on many records, as one request and one emission. It goes after the earlier changes of all its records
 * and before their later ones, and fails whole.
 *
 * An outbox stores one small record for each id. While the action waits for its records' creates, each of
 * their answers costs time in proportion to the number of ids. So for thousands of new rows, await the
 * creates first.
 *
 * @example
 * const orders = remoteCollection(store, 'orders', {});
 * const payAll = remoteBulkAction(orders, 'payAll', {
 *   apply: () => ({ status: 'paid' }),
 *   send: (ids) => http.post('/api/orders/pay', { ids }),
 * });
 * payAll([7, 8]);
 */
export function remoteBulkAction<T, Id, I = void>(
  collection: { readonly queue$: Selector<readonly QueuedChange<T, Id>[]> },
  name: string,
  options: WithRowKnown<T, BulkActionOptions<NoInfer<T>, NoInfer<Id>, I>>,
): (
  ids: Iterable<Id> & object,
  ...input: undefined extends I ? [input?: I] : [input: I]
) => RemoteCall<readonly T[]> {
  return define('remoteBulkAction', collection, name, options as never, true) as never;
}

interface Handlers extends Pick<Definition, 'apply'> {
  send(target: unknown, input: unknown, context: object): ObservableInput<unknown>;
}

function define(
  caller: string,
  collection: object,
  name: string,
  options: Handlers,
  isBulk: boolean,
): (ids: unknown, input: unknown) => RemoteCall<Row[]> {
  const parts = partsOf(caller, collection, name);
  const { setup, lanes, table, queue } = parts;
  const subject = `${setup.name}.${name}`;
  const actions = (setup.actions ??= createActions(parts));
  checkDefinition(subject, options, actions.definitions.has(name));
  actions.definitions.set(name, {
    isBulk,
    apply: options.apply,
    send: (ids, input, context) =>
      isBulk
        ? options.send(ids, input, Object.assign(context, { base: undefined }))
        : options.send(ids[0], input, context),
  });
  // The outbox may have found such actions before this definition.
  const held = [...lanes.jobs.values()].filter(
    ({ change }) => isUnknownAction(change) && change.action && actions.has(change.action),
  );
  if (held.length > 0) queue.release(held);

  return (given, input) => {
    const ids = [...new Set(checkIds(subject, given).map(table.aliases.resolve))];
    if (ids.length === 0)
      return {
        outcome: Promise.resolve({ status: 'done', value: [] }),
        stored: Promise.resolve(false),
      };
    // A copy, so that a form which goes on changing its object cannot change what is sent.
    const action = { name, ids, input: mapValues(input, (value) => value) };
    const shown = setup.rowsIn(setup.handle.store.snapshot);
    let effects: (Row | null)[] = [{}];
    let refusal: { readonly error: unknown } | undefined;
    try {
      effects = ids.map((id) => actions.apply(action, shown.get(id)));
    } catch (error) {
      refusal = { error };
    }
    const fields = [...queue.references.parents.keys()];
    const waitsFor = fields.length > 0 ? referencesAmong(action.input, effects, fields) : undefined;
    const intent = { ...summaryOf(effects), id: ids[0], action } as Intent<Row, EntityId>;
    return queue.submit({ ...intent, waitsFor }, refusal);
  };
}

function checkDefinition(subject: string, options: Handlers | undefined, isTaken: boolean): void {
  const bad = (['apply', 'send'] as const).find((each) => typeof options?.[each] !== 'function');
  if (!bad && !isTaken) return;
  throw new SluiceError(
    BAD_OPTION,
    `${subject}: ${bad ?? 'name'}`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      (bad
        ? 'must be a function.'
        : 'is that of another action. Define each once, beside its collection.'),
  );
}

function checkIds(subject: string, ids: unknown): EntityId[] {
  if (isIterable(ids)) return Array.from(ids, (id) => checkId(subject, id));
  throw new SluiceError(
    BAD_ARGUMENT,
    `${subject}: ids`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) && 'must be a list or a set of ids.',
  );
}
