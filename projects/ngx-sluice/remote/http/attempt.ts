import { addTo, type EffectContext, type Store } from 'ngx-sluice';
import type { EntityId } from 'ngx-sluice/entities';
import { ɵisInDoubt as isInDoubt } from 'ngx-sluice/internal';
import {
  catchError,
  defer,
  map,
  Observable,
  type ObservableInput,
  type Subscriber,
  Subscription,
  TimeoutError,
} from 'rxjs';
import type { Change } from '../changes/change';
import { type Answer, isProgress, noAnswer, PROGRESS, readAnswers, recordIn } from './answers';
import { checkAbsence, locatedId } from './change-answer';
import type { RemoteOptions } from '../remote-options';
import type { Row } from '../table/row';
import { ChangeContext } from './change-context';

/** The effect's input, which DevTools shows. */
type Request = Pick<Change, 'kind' | 'id' | 'input' | 'idempotencyKey'>;

interface Settings extends Record<'name' | 'label' | 'idKey', string> {
  /** Whether the server is known to have had the record of this removal. */
  wasThere(change: Change): boolean;
  /** An attempt has failed, and the collection's `retry` option makes another. */
  retrying(change: Change, error: unknown): void;
}

/**
 * Makes the function that sends a change, and emits the record in its answer, or `undefined`. Each
 * subscription is one call of an effect, which brings the timeout, the retries, the abort signal and the
 * application's stability, and which a mock store replaces.
 */
export function attemptsOf(
  store: Store<object>,
  { name, label, idKey, wasThere, retrying }: Settings,
  options: RemoteOptions<Row, EntityId, unknown>,
): (change: Change) => Observable<unknown> {
  const open = new WeakMap<Request, { change: Change; listener: Subscriber<unknown> }>();
  let hasWarned = false;

  function callHandler(request: Request, attempt: EffectContext): ObservableInput<unknown> {
    const { kind, id, input, idempotencyKey } = request;
    const context = new ChangeContext(idempotencyKey, attempt);
    // The input may carry the id that the record had at the call.
    const hasOldId = input && Object.hasOwn(input, idKey) && input[idKey] !== id;
    const row = (hasOldId ? { ...input, [idKey]: id } : input) as Row;
    if (kind === 'create') return options.create?.(row, context) as ObservableInput<unknown>;
    if (kind === 'update') return options.update?.(id, row, context) as ObservableInput<unknown>;
    return options.remove?.(id, context) as ObservableInput<unknown>;
  }

  function recordOf(answer: Answer, { kind, id }: Request): unknown {
    if (answer === PROGRESS) return answer;
    if (kind === 'remove') return undefined;
    const record = recordIn(answer.body, idKey);
    const newId = !record && kind === 'create' ? locatedId(answer, id) : undefined;
    if (newId !== undefined) return { [idKey]: newId };
    if ((typeof ngDevMode === 'undefined' || ngDevMode) && !record && !hasWarned) {
      hasWarned = typeof answer.body === 'object' && answer.body !== null;
      if (hasWarned) {
        console.warn(
          `${name}.${kind}: the answer is an object with no "${idKey}", so the change counts as saved ` +
            "and the server's values are not taken. If it wraps the record or an error, unwrap it in the handler.",
        );
      }
    }
    return record;
  }

  function run(request: Request, context: EffectContext): Observable<unknown> {
    const subject = `${name}.${request.kind}`;
    const change = open.get(request)?.change as Change;
    const values$ = untilAnswer(
      subject,
      idKey,
      defer(() => callHandler(request, context)),
    );
    const attempt$ = readAnswers(subject, idKey, values$).pipe(
      map((answer) => recordOf(answer, request)),
      catchError((error: unknown) => {
        if (request.kind !== 'remove') throw error;
        return [checkAbsence(subject, error, change.isInDoubt || wasThere(change))];
      }),
    );
    if (!options.retry || options.outbox) return attempt$;

    // The effect tells of none but the last failure, and ends an attempt that has timed out without a word.
    return new Observable((subscriber) => {
      let failure: { error: unknown } | undefined;
      subscriber.add(
        attempt$.subscribe({
          next: (record) => subscriber.next(record),
          complete: () => subscriber.complete(),
          error: (error: unknown) => {
            failure = { error };
            change.isInDoubt ||= isInDoubt(error);
            subscriber.error(error);
          },
        }),
      );
      return () => {
        if (!open.has(request)) return;
        change.isInDoubt ||= !failure;
        retrying(change, failure ? failure.error : new TimeoutError());
      };
    });
  }

  function close(request: Request): Subscriber<unknown> | undefined {
    const listener = open.get(request)?.listener;
    open.delete(request);
    return listener;
  }

  const send = store.effect(run, {
    name: `${label}.send`,
    strategy: 'merge',
    concurrency: Infinity,
    maxPending: Infinity,
    timeout: options.timeout,
    // An outbox retries by itself, and must check the change before each attempt.
    retry: options.outbox ? undefined : options.retry,
    isProgress: (value) => value === PROGRESS,
    onResult: (record, request) => record === PROGRESS || close(request)?.next(record),
    onError: (error, request) => {
      const change = open.get(request)?.change;
      if (change) change.isInDoubt ||= isInDoubt(error);
      close(request)?.error(error);
    },
  });

  return (change) =>
    new Observable((listener) => {
      const { kind, id, input, idempotencyKey } = change;
      const request = { kind, id, input, idempotencyKey };
      open.set(request, { change, listener });
      const call = send(request);
      void call.outcome.then(({ status }) => status === 'empty' && listener.complete());
      // Cancelling a call that is handing over its answer would fire its abort signal.
      return () => open.delete(request) && call.cancel();
    });
}

/** The values up to the answer, which comes after the source is closed: the record's next request starts on it. */
function untilAnswer<T>(subject: string, idKey: string, source$: Observable<T>): Observable<T> {
  return new Observable((subscriber) => {
    const link = new Subscription();
    let hasAnswer = false;
    subscriber.add(link);
    source$.pipe(addTo(link)).subscribe({
      next: (value) => {
        if (isProgress(value, idKey)) return subscriber.next(value);
        hasAnswer = true;
        link.unsubscribe();
        subscriber.next(value);
        subscriber.complete();
      },
      error: (error: unknown) => subscriber.error(error),
      complete: () => hasAnswer || subscriber.closed || subscriber.error(noAnswer(subject)),
    });
  });
}
