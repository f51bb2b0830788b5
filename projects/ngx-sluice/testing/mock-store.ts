import { Provider, Type } from '@angular/core';
import {
  Effect,
  EffectOptions,
  provideStoreObserver,
  SluiceError,
  Store,
  StoreHandle,
} from 'ngx-sluice';
import type { ɵMockEffect as MockEffect } from 'ngx-sluice/internal';
import { EMPTY, of } from 'rxjs';
import { BAD_ARGUMENT, NOT_A_MOCK } from './error-codes';

/**
 * Provides a store whose state, selectors and methods are real, and whose effects only record their
 * inputs: each call ends at once as `empty`. It applies to every instance of the class under this
 * injector, also one from a component's own `providers`. `state` replaces keys of the initial state,
 * and wins over anything stored. A remote query answers with the state's rows that its `where` takes.
 *
 * - An effect runs neither its request nor any callback. One that the constructor calls is recorded like any
 *   other.
 * - `state` is applied before the rest of the constructor runs. Change the state later with `patchState`.
 * - Remote collections, queries and lookups send nothing. A lookup shows the row that `state` has, but a
 *   query has no value.
 * - To reach the mock of a store that a component provides, use `fixture.debugElement.injector.get`.
 *
 * @example
 * TestBed.configureTestingModule({
 *   providers: [provideMockStore(OrdersStore, { state: { filter: 'open' } })],
 * });
 */
export function provideMockStore<S extends object>(
  storeClass: Type<Store<S>>,
  options: { readonly state?: Partial<NoInfer<S>> } = {},
): Provider[] {
  if (!(storeClass?.prototype instanceof Store)) {
    throw new SluiceError(
      BAD_ARGUMENT,
      'provideMockStore:',
      'expected a class that extends Store.',
    );
  }
  // An observer runs before the subclass's fields and constructor, so Angular can build the real
  // class, with whatever it injects, and not even an effect called by the constructor will run.
  const mocker = provideStoreObserver(() => (handle) => {
    if (handle.store.constructor !== storeClass) return;
    Object.defineProperty(handle.store, 'effect', {
      value: Object.assign(mockEffect, queryServer),
      configurable: true,
    });
    // Tells an add-on that sends by other means, such as the outbox, to stay out.
    Object.defineProperty(handle.store, Symbol.for('ngx-sluice.mock'), { configurable: true });
    if (options.state) impose(handle, options.state);
  });
  return [storeClass, mocker];
}

/**
 * The inputs that an effect of a mock store has been called with, oldest first, whether directly or
 * through `connect`. Throws for any other effect.
 *
 * @example
 * expect(effectCalls(store.loadPage)).toEqual([1, 2]);
 */
export function effectCalls<I, R>(effect: Effect<I, R>): I[] {
  const inputs = inputsByEffect.get(effect) as I[] | undefined;
  if (inputs) return [...inputs];
  throw new SluiceError(
    NOT_A_MOCK,
    'effectCalls: this is not an effect of a mock store.',
    'Add provideMockStore(TheStore) to the providers, and get the store from that injector.',
  );
}

/** Sets the keys of `part`, and takes back what a restore does to them before anyone sees it. */
function impose(handle: StoreHandle<object>, part: object): void {
  handle.write({ ...handle.confirmed, ...part }, 'mock', 'restore');
  handle.changes$.subscribe(({ previous, state, origin, label }) => {
    if (origin !== 'restore' || label === 'mock') return;
    const replaced = Object.entries(previous).filter(
      ([key, value]) => Object.hasOwn(part, key) && !Object.is(value, Reflect.get(state, key)),
    );
    if (replaced.length === 0) return;
    handle.write({ ...handle.confirmed, ...Object.fromEntries(replaced) }, 'mock', 'restore');
  });
}

/** The rows that the store was given stand for the server's, all on one page. */
const queryServer: MockEffect<{ rows: unknown[]; total: number }> = {
  answer(all, { matches = () => true }) {
    const rows = [...all].filter((row) => matches(row));
    return of({ rows, total: rows.length });
  },
};

const inputsByEffect = new WeakMap<object, unknown[]>();

/** A real effect around an empty request, so that `status`, `connect` and the rest all work. */
function mockEffect<I>(
  this: Store<object>,
  _run: unknown,
  { name, key }: EffectOptions<object, I, never> = {},
): Effect<I, never> {
  const inputs: I[] = [];
  const run = (input: I): typeof EMPTY => {
    inputs.push(input);
    return EMPTY;
  };
  const effect = (Store.prototype.effect<I, never>).call(this, run, { name, key });
  inputsByEffect.set(effect, inputs);
  return effect;
}
