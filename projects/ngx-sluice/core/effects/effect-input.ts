import type { Effect } from './effect';
import type { EffectCall } from './scheduler/call';

// How `Store.effect` finds the input of `(page = 1) => …`. TypeScript settles on `void` before it
// looks at a default value, so the input is read a second time, from the function as a whole.

/** The input as `run` is offered it. A default value overrides `never`, and would not fit `void`. */
export type Declared<I> = [I] extends [void] ? never : I;

/** The type of a function's first parameter, if it has one. */
export type FirstInput<Run> = Run extends (...args: infer Args) => unknown
  ? Args['length'] extends 0
    ? never
    : Args[0]
  : never;

/** The same, if the function can be called without it. */
export type OptionalInput<Run> = Run extends () => unknown ? FirstInput<Run> : never;

/** An effect, which can also be called with no argument if its input may be `undefined`. */
export type EffectOver<I, R> = (void extends I
  ? unknown
  : undefined extends I
    ? () => EffectCall<R>
    : unknown) &
  Effect<I, R>;
