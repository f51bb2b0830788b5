import { type Injector, untracked } from '@angular/core';
import { SluiceError } from 'ngx-sluice/operators';
import type { Observable } from 'rxjs';
import { BAD_ARGUMENT } from '../error-codes';
import type { EffectEvent } from '../state/effect-event';
import { NodeSelector } from '../selectors/node-selector';
import type { ChangeOrigin, StoreChange } from '../state/store-change';
import type { Kernel } from '../kernel/kernel';
import type { Store } from './store';
import { OrderedChannel } from './ordered-channel';

/** What an add-on may see of a store, and do to it. */
export interface StoreHandle<S extends object> {
  readonly store: Store<S>;
  /** The store's `name` option, or its class name. Two stores may share one. */
  readonly name: string;
  /** The injector that the store was made in, or given. */
  readonly injector: Injector | undefined;
  /** The state now, without optimistic changes. */
  readonly confirmed: S;
  /**
   * Each change of the confirmed state, in write order. It emits at the write, ahead of the
   * store's subscribers and even inside a batch. It replays nothing, and completes with the store.
   */
  readonly changes$: Observable<StoreChange<S>>;
  /** The calls, results and failures of the store's effects. Completes with the store. */
  readonly effectEvents$: Observable<EffectEvent>;
  /** How many selector subscriptions, feeds and requests are open. */
  readonly openSubscriptions: number;
  /** Replaces the confirmed state. Optimistic changes stay on top of it. */
  write(state: S, label: string, origin: ChangeOrigin): void;
  /** Runs `teardown` when the store ends, or now if it has. The result takes it back. */
  onDestroy(teardown: () => void): () => void;
  /** Sends an error where the store sends its own: to `ErrorHandler`, or the console. */
  reportError(error: unknown): void;
}

const handles = /* @__PURE__ */ new WeakMap<object, unknown>();

/**
 * The seam that add-ons attach through. A store has one handle.
 *
 * @example
 * const store = new Store({ count: 0 });
 * storeHandle(store).changes$.subscribe(({ label, state }) => console.log(label, state));
 */
export function storeHandle<S extends object>(store: Store<S>): StoreHandle<S> {
  const state$ = (store as Store<S> | undefined)?.state$;
  if (!(state$ instanceof NodeSelector)) {
    throw new SluiceError(
      BAD_ARGUMENT,
      'storeHandle: store',
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        'must be a Store. If a service holds its store in a field, pass that field.',
    );
  }
  const kernel = NodeSelector.partsOf(state$)[1] as Kernel<S>;
  if (!handles.has(kernel)) handles.set(kernel, createHandle(store, kernel));
  return handles.get(kernel) as StoreHandle<S>;
}

function createHandle<S extends object>(store: Store<S>, kernel: Kernel<S>): StoreHandle<S> {
  const changes = new OrderedChannel<StoreChange<S>>();
  const effectEvents = new OrderedChannel<EffectEvent>();
  kernel.onChange = (change) => changes.send(change);
  kernel.onEffectEvent = (event) => effectEvents.send(event);
  kernel.onEnd(() => {
    changes.close();
    effectEvents.close();
  });
  return {
    store,
    name: kernel.name,
    injector: kernel.injector,
    changes$: changes.values$,
    effectEvents$: effectEvents.values$,
    get confirmed(): S {
      return kernel.confirmed;
    },
    get openSubscriptions(): number {
      return kernel.subscribers.size + kernel.openStreams;
    },
    write: (state, label, origin) => untracked(() => kernel.write(() => state, label, origin)),
    // Wrapped, so that one function registered twice is two registrations.
    onDestroy: (teardown) => kernel.onEnd(() => teardown()),
    reportError: (error) => kernel.report(error),
  };
}
