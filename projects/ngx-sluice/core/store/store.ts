import { type Signal, untracked } from '@angular/core';
import type { Observable, ObservableInput, Subscription } from 'rxjs';
import { STORE_OBSERVERS } from '../kernel/store-observers';
import { createEffect } from '../effects/effect';
import type { Declared, EffectOver, FirstInput, OptionalInput } from '../effects/effect-input';
import { destroyRefOf, lookUp } from '../injection/look-up';
import { whenDestroyed } from '../injection/when-destroyed';
import type { EffectOptions } from '../effects/scheduler/effect-options';
import type { EffectContext } from '../effects/scheduler/request';
import { NodeSelector } from '../selectors/node-selector';
import { select } from '../selectors/select';
import type { Selected, SelectOptions, Selector, ValuesOf } from '../selectors/selector';
import { applyPatch } from '../state/apply-patch';
import { checkState } from '../state/check-state';
import { connectFeed, type ConnectOptions } from '../kernel/feed';
import { APPLICATION } from '../kernel/application';
import { Kernel } from '../kernel/kernel';
import type { StoreOptions } from '../kernel/store-options';

/** What `provideSluiceTesting`, a store observer, puts on each store. */
const TEST_MARK = /* @__PURE__ */ Symbol.for('ngx-sluice.test');

/**
 * Holds one immutable state. Extend it, or keep it in a private field. `snapshot`, `state$` and
 * `state` always agree.
 *
 * A write is readable before it returns, wherever it is made: in a subscriber, a template, a
 * `computed` or an Angular `effect`. It adds no signal dependency there. Only its delivery can
 * wait: writes made in a subscriber or a `batch` are delivered together, before the outermost call
 * returns. So every subscriber sees the states in write order, and ends on the snapshot.
 *
 * A store that is made in an injection context, or given an injector, ends with its owner, and at
 * the latest with its application. End any other store with `destroy()`.
 *
 * @example
 * class CounterStore extends Store<{ count: number }> {
 *   readonly count$ = this.select('count');
 *
 *   constructor() {
 *     super({ count: 0 }, { name: 'counter' });
 *   }
 *
 *   increment(): void {
 *     this.patchState(({ count }) => ({ count: count + 1 }));
 *   }
 * }
 */
export class Store<S extends object> {
  /** The whole state, as a selector. */
  readonly state$: Selector<S>;
  readonly #kernel: Kernel<S>;

  constructor(initial: S, options: StoreOptions = {}) {
    const kernel = (this.#kernel = new Kernel(options.name ?? new.target.name, initial, options));
    this.state$ = new NodeSelector(kernel, kernel.visible, kernel.share);

    const owner = destroyRefOf(kernel.injector);
    // Not through `destroy`: an override would run before its own class is set up.
    if (owner?.destroyed) {
      kernel.end();
    } else {
      const destroy = (): unknown => kernel.ended || this.destroy();
      // A store in the root has the application for its owner already.
      const application = lookUp(kernel.injector, APPLICATION, { skipSelf: true });
      const place = application?.push(() => kernel.guard(destroy));
      const unhook = whenDestroyed(owner, destroy);
      kernel.onEnd(() => {
        unhook();
        if (place) application?.remove(place);
      });
      kernel.injector?.get(STORE_OBSERVERS, null)?.forEach((observe) => observe(this));
      kernel.isUnderTest = TEST_MARK in this;
    }
  }

  /** The state now, optimistic changes included. Reading it adds no signal dependency. */
  get snapshot(): S {
    return this.#kernel.visible.subject.value;
  }

  /** The whole state, as a signal. */
  get state(): Signal<S> {
    return this.state$.signal;
  }

  /** Whether the store has ended. It then ignores writes. */
  get destroyed(): boolean {
    return this.#kernel.ended;
  }

  /**
   * Replaces the state. An updater receives the confirmed state, which has no pending optimistic
   * edits, and must be pure. If it throws, nothing changes and the caller gets the error. The label
   * names the write for add-ons such as DevTools.
   */
  setState(next: S | ((state: S) => S), label?: string): void {
    const update = typeof next === 'function' ? (next as (state: S) => S) : (): S => next;
    untracked(() => this.#kernel.write(update, label));
  }

  /**
   * Replaces some top-level keys. If each already has its value, by `Object.is`, nothing is
   * emitted. The new state is a plain object, so use `setState` if the state itself is a class
   * instance.
   */
  patchState(part: Partial<S> | ((state: S) => Partial<S>), label?: string): void {
    const kernel = this.#kernel;
    const update = (state: S): S =>
      applyPatch(state, checkState(kernel.name, typeof part === 'function' ? part(state) : part));
    untracked(() => kernel.write(update, label));
  }

  /**
   * Reduces each value of an observable, a promise or a signal into the state. This feed ends with
   * the store or with the caller's injection context, whichever ends first. Outside an injection
   * context, pass `injector` for the same effect. `label` names the writes.
   *
   * An error from the source ends this feed alone. If `reduce` throws, that value is dropped and
   * the feed goes on. Either error is reported once, to `ErrorHandler`, or to the console if the
   * store has no injector.
   *
   * A signal is read as an Angular `effect` reads it: after `connect` has returned, and once for
   * several changes. A feed never keeps the application unstable, although with zone.js the timers
   * of its source do.
   */
  connect<T>(
    source: ObservableInput<T> | Signal<T>,
    reduce: (state: S, value: T) => S,
    options?: ConnectOptions & { readonly label?: string },
  ): Subscription {
    const kernel = this.#kernel;
    const write = (value: T): void => kernel.write((state) => reduce(state, value), options?.label);
    return connectFeed(kernel, source, write, options);
  }

  /** Selects one key. Writes to other keys do not wake it. */
  select<K extends keyof S>(key: K, options?: SelectOptions<S[K]>): Selector<S[K]>;
  /** Selects what a pure function makes of the state. */
  select<R>(project: (state: S) => R, options?: SelectOptions<R>): Selector<R>;
  /**
   * Combines selectors, of any stores. The projector runs at most once for a write, and never on a
   * mix of old and new values.
   *
   * If an input is a plain observable, such as route parameters or a piped selector, so is the
   * result. It waits for each input's first value, is shared by the same options as a selector, and
   * ends with the store. The selectors among its inputs still change together.
   */
  select<I extends readonly [Observable<unknown>, ...Observable<unknown>[]], R>(
    ...args: [...inputs: I, project: (...values: ValuesOf<I>) => R]
  ): Selected<I[number], R>;
  // TypeScript cannot infer the parameters of `equal` from a projector in the same rest tuple, so
  // the usual numbers of inputs are spelled out.
  /** Derives from one selector, with options. */
  select<A extends Observable<unknown>, R>(
    a: A,
    project: (...values: ValuesOf<[A]>) => R,
    options: SelectOptions<R>,
  ): Selected<A, R>;
  /** Combines two selectors, with options. */
  select<A extends Observable<unknown>, B extends Observable<unknown>, R>(
    a: A,
    b: B,
    project: (...values: ValuesOf<[A, B]>) => R,
    options: SelectOptions<R>,
  ): Selected<A | B, R>;
  /** Combines more selectors, with options. Annotate the parameters of an inline `equal`. */
  select<I extends readonly [Observable<unknown>, ...Observable<unknown>[]], R>(
    ...args: [...inputs: I, project: (...values: ValuesOf<I>) => R, options: SelectOptions<R>]
  ): Selected<I[number], R>;
  /** Gathers named selectors into one object, such as a view model. */
  select<I extends Record<keyof I, Observable<unknown>>>(
    inputs: I,
    options?: SelectOptions<ValuesOf<I>>,
  ): Selected<I[keyof I], ValuesOf<I>>;
  select(...args: unknown[]): Observable<unknown> {
    return select(this.#kernel, args);
  }

  /**
   * Makes a function that runs a request and applies its results. By default six calls run at
   * once, and their results are applied in call order. A failure ends one call, never the effect.
   *
   * `run` may return anything that RxJS's `from` accepts. If its input is optional or has a
   * default, the effect can be called without one. With zone.js, `run` and the callbacks run in
   * Angular's zone, and the request's own operators run outside it.
   *
   * A call keeps the application unstable until its first result is applied or it ends, with or
   * without zone.js. So server rendering and `whenStable()` wait for it, except under
   * `provideSluiceTesting()`.
   */
  effect<I = void, R = unknown, Run = unknown>(
    run: Run & ((input: Declared<I>, context: EffectContext) => ObservableInput<R>),
    options: EffectOptions<S, I | OptionalInput<Run>, R> = {},
  ): EffectOver<I | FirstInput<Run>, R> {
    return createEffect(this, this.#kernel, run as never, options) as never;
  }

  /**
   * Cancels the effects' calls, stops the feeds, and completes the subscribers. Later writes are
   * ignored, and `snapshot` keeps the last state.
   */
  destroy(): void {
    this.#kernel.end();
  }
}
