import { computed, effect, inject, Injector, untracked } from '@angular/core';
import { createStore, emitOnce, select, withProps } from '@ngneat/elf';
import { tapResponse } from '@ngrx/operators';
import { getState, patchState, signalStore, withState } from '@ngrx/signals';
import { rxMethod } from '@ngrx/signals/rxjs-interop';
import { provideRxStateConfig, rxState, withSyncScheduler } from '@rx-angular/state';
import { rxEffects } from '@rx-angular/state/effects';
import { batch, Store } from 'ngx-sluice';
import { catchError, combineLatest, EMPTY, mergeMap, Subject, tap } from 'rxjs';
import { createComponentStore } from '../libraries/component-store.mjs';

/**
 * Each library in the form that its documentation gives, ours first. `create(initial)` returns:
 *
 * - `get()`, `patch(part)`, `update(updater)` and `watch(key, listener)`;
 * - `watchPair(listener)`, which combines a selector of `a` with one of `b`, and `watchPairSafely`
 *   where the library has a second form that avoids mixed values;
 * - `effect(request, onResult, onError?)`, which returns the function that starts a request;
 * - `batch(writes)`, `feed(parts$)` and `optimisticEffect(request)`, where the library has them.
 */
export const stores = [
  { name: 'ngx-sluice', create: sluice },
  { name: 'ComponentStore', create: componentStore },
  { name: 'SignalStore', create: ngrxSignalStore },
  { name: 'Elf', create: elf },
  { name: 'RxAngular', create: rxAngular },
  {
    name: 'RxAngular (sync)',
    create: rxAngular,
    providers: provideRxStateConfig(withSyncScheduler()),
  },
];

const pair = (a, b) => [a, b];

function sluice(initial) {
  const store = new Store(initial);
  return {
    get: () => store.snapshot,
    patch: (part) => store.patchState(part),
    update: (updater) => store.setState(updater),
    watch: (key, listener) => store.select(key).subscribe(listener),
    watchPair: (listener) =>
      store.select(store.select('a'), store.select('b'), pair).subscribe(listener),
    effect: (request, onResult, onError) => store.effect(request, { onResult, onError }),
    batch,
    feed: (parts$) => store.connect(parts$, (state, part) => ({ ...state, ...part })),
    optimisticEffect: (request) =>
      store.effect(request, { optimistic: (state, { part }) => ({ ...state, ...part }) }),
  };
}

function componentStore(initial) {
  const store = createComponentStore(initial);
  const key$ = (key) => store.select((state) => state[key]);
  return {
    get: () => store.get(),
    patch: (part) => store.patchState(part),
    update: (updater) => store.setState(updater),
    watch: (key, listener) => key$(key).subscribe(listener),
    watchPair: (listener) => store.select(key$('a'), key$('b'), pair).subscribe(listener),
    watchPairSafely: (listener) =>
      store.select(key$('a'), key$('b'), pair, { debounce: true }).subscribe(listener),
    effect: (...steps) => store.effect(ngrxRequests(...steps)),
    feed: (parts$) => store.patchState(parts$),
  };
}

function ngrxSignalStore(initial) {
  const store = new (signalStore({ protectedState: false }, withState(initial)))();
  const injector = inject(Injector);
  const watch = (source, listener) =>
    effect(
      () => {
        const value = source();
        untracked(() => listener(value));
      },
      { injector },
    );
  const patch = (part) => patchState(store, part);
  const patchEach = rxMethod(tap(patch));
  return {
    get: () => getState(store),
    patch,
    update: patch,
    watch: (key, listener) => watch(store[key], listener),
    watchPair: (listener) =>
      watch(
        computed(() => pair(store.a(), store.b())),
        listener,
      ),
    effect: (...steps) => rxMethod(ngrxRequests(...steps), { injector }),
    feed: (parts$) => patchEach(parts$, { injector }),
  };
}

/** NgRx recommends `tapResponse`. The row on unhandled errors leaves it out. */
function ngrxRequests(request, next, error) {
  return mergeMap((input) => request(input).pipe(error ? tapResponse({ next, error }) : tap(next)));
}

function elf(initial) {
  const store = createStore({ name: 'compare' }, withProps(initial));
  const key$ = (key) => store.pipe(select((state) => state[key]));
  return {
    get: () => store.getValue(),
    patch: (part) => store.update((state) => ({ ...state, ...part })),
    update: (updater) => store.update(updater),
    watch: (key, listener) => key$(key).subscribe(listener),
    watchPair: (listener) => combineLatest([key$('a'), key$('b')]).subscribe(listener),
    watchPairSafely: (listener) =>
      store.combine({ a: key$('a'), b: key$('b') }).subscribe(({ a, b }) => listener(pair(a, b))),
    // Its guide's first choice: a service method, whose caller subscribes.
    effect: (request, next, error) => (input) =>
      request(input).pipe(tap(next)).subscribe({ error }),
    batch: emitOnce,
  };
}

function rxAngular(initial) {
  const store = rxState(({ set }) => set(initial));
  const effects = rxEffects();
  return {
    get: () => store.get(),
    patch: (part) => store.set(part),
    update: (updater) => store.set(updater),
    watch: (key, listener) => store.select(key).subscribe(listener),
    watchPair: (listener) =>
      combineLatest([store.select('a'), store.select('b')]).subscribe(listener),
    watchPairSafely: (listener) =>
      store.select(['a', 'b'], ({ a, b }) => pair(a, b)).subscribe(listener),
    effect(request, onResult, onError) {
      const calls = new Subject();
      const recover = catchError((error) => {
        onError(error);
        return EMPTY;
      });
      const send = (input) => (onError ? request(input).pipe(recover) : request(input));
      effects.register(calls.pipe(mergeMap(send)), onResult);
      return (input) => calls.next(input);
    },
    feed: (parts$) => store.connect(parts$),
  };
}
