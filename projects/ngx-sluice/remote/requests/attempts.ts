import { addTo, type EffectContext, type Store } from 'ngx-sluice';
import type { EntityId } from 'ngx-sluice/entities';
import {
  catchError,
  defer,
  mergeMap,
  Observable,
  type ObservableInput,
  of,
  type Subscriber,
  Subscription,
  throwError,
} from 'rxjs';
import type { Change } from '../changes/change';
import type { RemoteOptions } from '../remote-options';
import type { Row } from '../rows/row';
import { ChangeContext } from './change-context';
import { bodyOf, noAnswer } from './responses';

/** The effect's input, which DevTools shows. */
type Request = Pick<Change, 'kind' | 'id' | 'input' | 'idempotencyKey'>;

/**
 * Makes the function that sends a change. Each subscription is one call of an effect, which brings the
 * timeout, the retries, the abort signal and the application's stability, and which a mock store replaces.
 */
export function attemptsOf(
  store: Store<object>,
  { name, label, idKey }: Record<'name' | 'label' | 'idKey', string>,
  options: RemoteOptions<Row, EntityId, unknown>,
): (change: Change) => Observable<unknown> {
  const listeners = new WeakMap<Request, Subscriber<unknown>>();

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

  function run(request: Request, context: EffectContext): Observable<unknown> {
    const subject = `${name}.${request.kind}`;
    return firstOf(
      subject,
      defer(() => callHandler(request, context)),
    ).pipe(
      mergeMap((value) => bodyOf(subject, value)),
      catchError((error: { status?: number } | undefined) =>
        request.kind === 'remove' && error?.status === 404
          ? of(undefined)
          : throwError(() => error),
      ),
    );
  }

  function takeListener(request: Request): Subscriber<unknown> | undefined {
    const listener = listeners.get(request);
    listeners.delete(request);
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
    onResult: (answer, request) => takeListener(request)?.next(answer),
    onError: (error, request) => takeListener(request)?.error(error),
  });

  return (change) =>
    new Observable((subscriber) => {
      const { kind, id, input, idempotencyKey } = change;
      const request = { kind, id, input, idempotencyKey };
      listeners.set(request, subscriber);
      const call = send(request);
      void call.outcome.then(({ status }) => status === 'empty' && subscriber.complete());
      // Cancelling a call that is handing over its answer would fire its abort signal.
      return () => listeners.delete(request) && call.cancel();
    });
}

/** The first value, given only after the source is closed: the record's next request starts on it. */
function firstOf<T>(subject: string, source$: Observable<T>): Observable<T> {
  return new Observable((subscriber) => {
    const link = new Subscription();
    let hasValue = false;
    subscriber.add(link);
    source$.pipe(addTo(link)).subscribe({
      next: (value) => {
        hasValue = true;
        link.unsubscribe();
        subscriber.next(value);
        subscriber.complete();
      },
      error: (error: unknown) => subscriber.error(error),
      complete: () => hasValue || subscriber.closed || subscriber.error(noAnswer(subject)),
    });
  });
}
