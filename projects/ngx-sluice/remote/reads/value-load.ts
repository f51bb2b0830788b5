import { NgZone, PLATFORM_ID } from '@angular/core';
import type { Effect, EffectContext } from 'ngx-sluice';
import { defer, finalize, type Observable, type ObservableInput, tap } from 'rxjs';
import { PROGRESS } from '../http/answers';
import { readEach } from '../http/pages';
import type { Observer, Setup } from '../setup';
import type { Table } from '../table/table';
import type { Loads } from './loads';

/** What a remote value does with the answers of its `load`. */
interface ValueReader {
  fetch(query: unknown, context: EffectContext): ObservableInput<unknown>;
  /** The value that a body is. Throws if it is none. */
  check(body: unknown): unknown;
  accept(value: unknown, startedAt: number): void;
}

export interface ValueLoad extends Pick<Loads, 'query' | 'reload'>, Pick<Observer, 'opened'> {
  readonly load: Effect<unknown, unknown>;
}

/** The `load` of a remote value. Its results are the values, where a collection's are pages. */
export function createValueLoad(setup: Setup, table: Table, reader: ValueReader): ValueLoad {
  const { handle, name, label, options } = setup;
  const { timeout, retry, onError } = options;
  /** The query of the last load, if there has been one since the last reset. */
  let last: [query: unknown] | undefined;
  let isReloadDue = false;
  /** Whether the last load had no query. One that had may name the last user, and is never made for the next. */
  let suitsAnyOwner = false;

  function run(query: unknown, context: EffectContext): Observable<unknown> {
    let startedAt: number | undefined = table.tick();
    const close = table.openRead(startedAt);
    const values$ = defer(() => reader.fetch(query, context));
    last = [query];
    suitsAnyOwner = query === undefined;
    isReloadDue = false;
    // The usual id key tells a record from a client's result of the same shape.
    return readEach(`${name}.load`, 'id', values$, ({ body }) => reader.check(body)).pipe(
      tap((value) => {
        if (value === PROGRESS) return;
        // What a stream says later is news of that moment.
        reader.accept(value, startedAt ?? table.tick());
        startedAt = undefined;
      }),
      finalize(close),
    );
  }

  function reload(isUrgent?: boolean): void {
    isReloadDue = !isUrgent && load.status$.value.pending > 0;
    if (last && !isReloadDue) load(last[0]);
  }

  function opened(isNewOwner: boolean): void {
    // This may be in the middle of a reset, and the application may be about to load by itself.
    void Promise.resolve().then(() => {
      if (suitsAnyOwner && (isNewOwner || !last) && load.status$.value.pending === 0)
        load(undefined);
    });
  }

  function reloadIfFailed(): void {
    if (load.status$.value.error === undefined) return;
    const zone = handle.injector?.get(NgZone, null);
    if (zone) zone.run(reload);
    else reload();
  }

  const load = handle.store.effect(run, {
    name: `${label}.load`,
    strategy: 'switch',
    timeout,
    retry,
    isProgress: (value) => value === PROGRESS,
    onError: onError && ((error, input) => onError(error, { kind: 'load', input })),
  });
  // In a store of its own, so that the application's has no subscription that it did not make.
  setup
    .newStore()
    .select(load.status$, ({ pending }) => pending === 0)
    .subscribe((isIdle) => isIdle && isReloadDue && reload());
  handle.resets$.subscribe(() => (last = undefined));
  if (typeof window !== 'undefined' && handle.injector?.get(PLATFORM_ID, null) !== 'server') {
    window.addEventListener('online', reloadIfFailed);
    handle.onDestroy(() => window.removeEventListener('online', reloadIfFailed));
  }
  return { load, reload, opened, query: () => last?.[0] };
}
