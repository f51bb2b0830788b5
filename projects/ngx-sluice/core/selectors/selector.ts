import type { Signal } from '@angular/core';
import type { ShareOptions } from 'ngx-sluice/operators';
import type { Observable, ObservedValueOf } from 'rxjs';

/**
 * A memoised view of state. As an observable it emits the current value, then each distinct one,
 * and completes when its store ends. `undefined`, `null` and `NaN` are values like any other.
 *
 * - However selectors are combined, a write runs each projector at most once. A selector emits at
 *   most once for the write, synchronously, and never with a mix of old and new values.
 * - A projector does not run while its inputs are unchanged, even across an unsubscribe and a new
 *   subscribe. The observable, `value` and `signal` share one result.
 * - A selector with no subscriber costs a write nothing, and can be garbage-collected while its
 *   store lives on.
 * - A projector that throws errors its own selector and those built on it. `value` and `signal`
 *   rethrow until the next good state, and a new subscription then works too.
 *
 * Each link in a chain of selectors takes a level or two of the call stack. So reduce a long list
 * in one projector, and not in a chain with a selector for each item.
 */
export interface Selector<T> extends Observable<T> {
  /** The current value, with no subscription and no signal dependency. Rethrows a failure. */
  readonly value: T;
  /**
   * The current value as a signal. It needs no injection context. It is checked when one of its
   * keys, its entity or its key's status changes. A signal over a function of the whole state is
   * checked after every write, so build on `select(key)`, and keep a collection directly under a
   * key.
   */
  readonly signal: Signal<T>;
}

/** The last argument of `select`. */
export interface SelectOptions<T> {
  /** Whether a new value is the same as the last, which is then kept. Default: `Object.is`. */
  readonly equal?: (a: T, b: T) => boolean;
  /**
   * How subscribers share the selector. Each setting overrides the store's. Sharing does not affect
   * `value`, `signal`, or the selectors built on this one. A selector that `resetOnRefCountZero`
   * keeps subscribed still ends with its store. An effect's status always has the default sharing.
   */
  readonly share?: ShareOptions;
}

/** The values of a tuple or a record of observables. */
export type ValuesOf<Inputs> = { -readonly [K in keyof Inputs]: ObservedValueOf<Inputs[K]> };

/** What `select` returns: a selector if every input is one, else a plain observable. */
export type Selected<Input, T> = [Input] extends [Selector<unknown>] ? Selector<T> : Observable<T>;
