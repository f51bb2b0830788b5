import { untracked } from '@angular/core';
import type { ShareOptions } from 'ngx-sluice/operators';
import {
  combineLatest,
  distinctUntilChanged,
  last,
  map,
  mergeMap,
  Observable,
  takeUntil,
} from 'rxjs';
import type { Equality } from '../graph/graph-node';
import { runPure } from '../graph/purity';
import { transact } from '../graph/rounds';
import { TupleNode } from '../graph/tuple-node';
import type { AnyKernel } from '../kernel/kernel';
import { NodeSelector } from './node-selector';
import { shareInStore } from './share-in-store';

/** `select` when some input is a plain observable, which has no value to pull. */
export function selectFromStreams<R>(
  owner: AnyKernel,
  inputs: readonly Observable<unknown>[],
  project: (...values: unknown[]) => R,
  equal: Equality<R> = Object.is,
  share?: ShareOptions,
): Observable<R> {
  const selectors = inputs.filter((input) => input instanceof NodeSelector);
  const streams = inputs.filter((input) => !(input instanceof NodeSelector));
  // The selectors enter as one node, so that they still change as one.
  const nodes = selectors.map((selector) => NodeSelector.partsOf(selector)[0]);
  const selected$ = new NodeSelector(owner, new TupleNode(nodes));

  const results$ = combineLatest(selectors.length ? [selected$, ...streams] : streams).pipe(
    map((latest) => {
      const selected = latest[0] as unknown[];
      let nextSelected = 0;
      let nextStream = latest.length - streams.length;
      return inputs.map((input) =>
        input instanceof NodeSelector ? selected[nextSelected++] : latest[nextStream++],
      );
    }),
    distinctUntilChanged((a, b) => a.every((value, at) => Object.is(value, b[at]))),
    mergeMap(emitInTransaction),
    map((values) => runPure(() => project(...values), 0)),
    distinctUntilChanged(equal),
    // A selector's last value comes when it completes, which is when the store ends.
    takeUntil(new NodeSelector(owner, new TupleNode([])).pipe(last())),
  );
  const shared$ = shareInStore(owner, results$, share);
  return new Observable((subscriber) => {
    untracked(() => transact(() => shared$.subscribe(subscriber)));
  });
}

/** Emits as a store does: untracked, with the subscribers' writes held until all have the value. */
function emitInTransaction<T>(value: T): Observable<T> {
  return new Observable((subscriber) => {
    untracked(() => transact(() => subscriber.next(value)));
    subscriber.complete();
  });
}
