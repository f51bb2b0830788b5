import { type Injector, untracked } from '@angular/core';
import { filter, map, type Observable } from 'rxjs';
import type { EffectEvent } from '../state/effect-event';
import type { ChangeOrigin, StoreChange } from '../state/store-change';
import type { Kernel } from '../kernel/kernel';
import type { Store } from './store';
import { addLayer } from './add-layer';
import { kernelOf } from './kernel-of';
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
  /**
   * Emits for each `resetStore`, after its change if it made one, and ahead of the store's
   * subscribers. Drop what you keep of the earlier state. Completes with the store.
   */
  readonly resets$: Observable<void>;
  /** The calls, results and failures of the store's effects. Completes with the store. */
  readonly effectEvents$: Observable<EffectEvent>;
  /** How many selector subscriptions, feeds and requests are open. */
  readonly openSubscriptions: number;
  /** Replaces the confirmed state. Optimistic changes stay on top of it. */
  write(state: S, label: string, origin: ChangeOrigin): void;
  /**
   * Shows a change on top of the confirmed state, as an effect's `optimistic` does. `apply` must be
   * pure: it runs again after every write, and at `refresh`. A reset removes the layer, and so does
   * a throw, which is reported. If the first run throws, so does this.
   */
  addLayer(apply: (state: S) => S): { refresh(): void; remove(): void };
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
  const kernel = kernelOf(store, 'storeHandle');
  if (!handles.has(kernel)) handles.set(kernel, createHandle(store, kernel));
  return handles.get(kernel) as StoreHandle<S>;
}

function createHandle<S extends object>(store: Store<S>, kernel: Kernel<S>): StoreHandle<S> {
  // One channel for changes and resets, so that no subscriber hears them out of order.
  const changes = new OrderedChannel<StoreChange<S> | 'reset'>();
  const effectEvents = new OrderedChannel<EffectEvent>();
  kernel.onChange = (change) => changes.send(change);
  kernel.onReset = () => changes.send('reset');
  kernel.onEffectEvent = (event) => effectEvents.send(event);
  kernel.onEnd(() => {
    changes.close();
    effectEvents.close();
  });
  return {
    store,
    name: kernel.name,
    injector: kernel.injector,
    changes$: changes.values$.pipe(filter((change) => change !== 'reset')),
    resets$: changes.values$.pipe(
      filter((change) => change === 'reset'),
      map(() => undefined),
    ),
    effectEvents$: effectEvents.values$,
    get confirmed(): S {
      return kernel.confirmed;
    },
    get openSubscriptions(): number {
      return kernel.subscribers.size + kernel.openStreams;
    },
    write: (state, label, origin) => untracked(() => kernel.write(() => state, label, origin)),
    addLayer: (apply) => addLayer(kernel, apply),
    // Wrapped, so that one function registered twice is two registrations.
    onDestroy: (teardown) => kernel.onEnd(() => teardown()),
    reportError: (error) => kernel.report(error),
  };
}
