import type { Signal } from '@angular/core';
import type { ShareOptions } from 'ngx-sluice/operators';
import type { Observable, ObservedValueOf } from 'rxjs';

/**
 * A memoised view of state. As an observable it emits the current value, then each distinct one,
 * and completes when its store ends. If its projector throws, it errors.
 */
export interface Selector<T> extends Observable<T> {
  /** The current value, with no subscription and no signal dependency. Rethrows a failure. */
  readonly value: T;
  /** The current value as a signal. It needs no injection context. */
  readonly signal: Signal<T>;
}

/** The last argument of `select`. */
export interface SelectOptions<T> {
  /** Whether a new value is the same as the last, which is then kept. Default: `Object.is`. */
  readonly equal?: (a: T, b: T) => boolean;
  /** How subscribers share the selector. Each setting overrides the store's. */
  readonly share?: ShareOptions;
}

/** The values of a tuple or a record of observables. */
export type ValuesOf<Inputs> = { -readonly [K in keyof Inputs]: ObservedValueOf<Inputs[K]> };

/** What `select` returns: a selector if every input is one, else a plain observable. */
export type Selected<Input, T> = [Input] extends [Selector<unknown>] ? Selector<T> : Observable<T>;
