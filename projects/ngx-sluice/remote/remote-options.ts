import type { HttpEvent } from '@angular/common/http';
import { checkOption, type EffectContext, type Selector, SluiceError } from 'ngx-sluice';
import { ɵATTACH as ATTACH } from 'ngx-sluice/internal';
import type { ObservableInput, RetryConfig } from 'rxjs';
import { BAD_OPTION } from './error-codes';
import type { Intent } from './remote-call';

/**
 * What `outbox()` of `ngx-sluice/outbox` returns, for the `outbox` option of a remote collection.
 *
 * @example
 * const afterSignIn = (queue: Outbox) => queue.resume();
 */
export interface Outbox {
  /** Resolves when the first owner's stored changes show, or are known to be out of reach. */
  readonly ready: Promise<void>;
  /** Whether sending waits for `resume()`, as after a 401, a sign-in page or `resetStore`. */
  readonly paused$: Selector<boolean>;
  /** Sends again, in every tab. It also brings the owner's changes back after `resetStore`. */
  resume(): void;
}

/**
 * What the handler of a change is given beside it.
 *
 * @example
 * const headersOf = ({ idempotencyKey }: RemoteContext) => ({ 'Idempotency-Key': idempotencyKey });
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a bare `RemoteContext` must pass to and from every handler
export interface RemoteContext<T = any> extends EffectContext {
  /**
   * The same for every attempt at one change. `retry()` keeps it if the server may have carried the change
   * out, or has answered a create with 409. Otherwise `retry()` makes a new one.
   */
  readonly idempotencyKey: string;
  /**
   * The confirmed record that the user saw at the call, updated only by the answers to their own earlier
   * changes. Send its version to detect a conflict. Updates, removals and single actions have one, unless the
   * record was never loaded, and an outbox stores it. An earlier action's answer may bring a colleague's edit
   * of a field that this update also sets. The update then keeps its old `base`, so that the server can
   * refuse it.
   */
  readonly base?: T;
}

/** A body as `fetch`, `HttpClient`, axios or a `{ data, error }` client gives it. */
export type ResponseOf<Body> =
  | Response
  | HttpEvent<Body>
  | ({ readonly data?: Body | null } & (
      { readonly status: number } | { readonly response: unknown }
    ));

/** What every remote collection has, whichever handlers it was given. */
interface AnyCollection {
  readonly queue$: Selector<readonly unknown[]>;
  receiveRemoval(ids: never): void;
}

/**
 * The requests of a remote collection. Each handler may return its client's response in place of the body,
 * and gets an `abortSignal` in its context.
 *
 * - A value that has an id is always taken as the record, even if it has fields named `data`, `status` or
 *   `error`.
 * - If a change is answered with an object in which no record can be found, such as `{ order: record }`, the
 *   change is confirmed as it was sent. Development builds warn once that the handler should unwrap it.
 * - A failure that a client resolves with becomes an error shaped like `HttpErrorResponse`, with `status`,
 *   and the server's body in `error`.
 * - With `HttpClient`, each event before the response restarts `timeout`.
 *
 * A 404 or 410 to a removal is a success, with two exceptions:
 *
 * - The body is an HTML page, so the answer did not come from the API.
 * - The server has never shown that id, and the removal is not in doubt. Suppose that a create of id `-1` is
 *   answered with an empty 204, and the server stores the record as 42. `DELETE /tasks/-1` then gets a 404,
 *   although the record is still there. Of the rows that have left the collection, the last 10,000 count as
 *   shown.
 */
export interface Handlers<T, Id, Q> {
  /** Each emission is a page of the list. With `paginate`, a load downloads every page. */
  readonly load?: (
    query: Q,
    context: EffectContext,
  ) => ObservableInput<Iterable<T> | ResponseOf<Iterable<T>>>;
  /** An answer with an id is merged over the item, and may give it another id. */
  readonly create?: (item: T, context: RemoteContext<T>) => ObservableInput<unknown>;
  /** An answer that is this record is merged over the changes. */
  readonly update?: (
    id: Id,
    changes: Partial<T>,
    context: RemoteContext<T>,
  ) => ObservableInput<unknown>;
  /** The answer's body is ignored. */
  readonly remove?: (id: Id, context: RemoteContext<T>) => ObservableInput<unknown>;
}

/**
 * How a remote collection talks to its server.
 *
 * @example
 * const options: RemoteOptions<Order, number> = {
 *   load: () => http.get<Order[]>('/api/orders'),
 *   update: (id, changes) => http.patch(`/api/orders/${id}`, changes),
 *   timeout: 30_000,
 * };
 */
export interface RemoteOptions<T, Id, Q = void> extends Handlers<T, Id, Q> {
  /**
   * Reads a row's version number, so that the higher version wins, whichever way it came. A removed row then
   * stays removed until a push has a higher version or a later load brings it, so the late echo of an update
   * cannot restore it. The versions of the last 10,000 removed rows are remembered.
   */
  readonly versionOf?: (item: T) => number;
  /** How many changes may be on their way at once, and how many `loadMore`s. Default: 6. */
  readonly concurrency?: number;
  /** As in an effect, for each request. */
  readonly timeout?: number;
  /** As in an effect. With an outbox, it applies to loads alone. */
  readonly retry?: number | RetryConfig;
  /** Takes each failure in place of Angular's `ErrorHandler`. */
  readonly onError?: (
    error: unknown,
    call: Intent<T, Id> | { readonly kind: 'load' | 'loadMore'; readonly input: Q },
  ) => void;
  /**
   * The fields that hold the id, or a list of ids, of another collection's record, or with `'self'` of this
   * one's. A change that sets one to a temporary id waits for that create, and is sent with the server's id.
   * If both collections are in one store, parent and child get the new id in one emission.
   */
  readonly references?: { readonly [Field in keyof T]?: AnyCollection | 'self' };
  /** Makes the changes outlast a reload, a crash and a lost network. */
  readonly outbox?: Outbox;
}

const FUNCTIONS = ['load', 'create', 'update', 'remove', 'versionOf', 'onError'] as const;

/** The effects check `timeout` and `retry`. */
export function checkRemoteOptions<T, Id, Q>(
  owner: string,
  options: RemoteOptions<T, Id, Q>,
): void {
  checkOption(owner, 'concurrency', options.concurrency ?? 6, 'limit');
  const bad =
    FUNCTIONS.find((name) => options[name] !== undefined && typeof options[name] !== 'function') ??
    (options.outbox !== undefined && !(ATTACH in Object(options.outbox)) && 'outbox');
  if (!bad) return;
  throw new SluiceError(
    BAD_OPTION,
    `${owner}: ${bad}`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      (bad === 'outbox' ? 'must be what outbox({ key, owner }) returns.' : 'must be a function.'),
  );
}
