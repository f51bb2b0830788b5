import { signal, type Signal } from '@angular/core';
import { expectTypeOf } from 'expect-type';
import {
  batch,
  concatMapEager,
  type Effect,
  type EffectOptions,
  type EffectStatus,
  type Outcome,
  paginate,
  resetStore,
  resultOf,
  type Selector,
  signalOf,
  Store,
} from 'ngx-sluice';
import { type Observable, of } from 'rxjs';

interface State {
  count: number;
  names: string[];
}

const store = new Store<State>({ count: 0, names: [] });
const count$ = store.select('count');
const names$ = store.select((state) => state.names);

expectTypeOf(store.state).toEqualTypeOf<Signal<State>>();
expectTypeOf(batch(() => 1)).toEqualTypeOf<number>();
// @ts-expect-error A state is an object.
new Store(1);
// @ts-expect-error A whole state has every key.
store.setState({ count: 1 });
// @ts-expect-error A patch has only known keys.
store.patchState({ total: 1 });
// @ts-expect-error The snapshot is read-only.
store.snapshot = { count: 1, names: [] };

// Selectors
expectTypeOf(count$).toEqualTypeOf<Selector<number>>();
expectTypeOf(names$).toEqualTypeOf<Selector<string[]>>();
expectTypeOf(store.select(count$, names$, (count, names) => names[count])).toEqualTypeOf<
  Selector<string>
>();
expectTypeOf(
  store.select(count$, names$, (count, names) => names.slice(count), {
    equal: (a, b) => a.length === b.length,
  }),
).toEqualTypeOf<Selector<string[]>>();
expectTypeOf(
  store.select((state) => state.names, { equal: (a, b) => a[0] === b[0] }),
).toEqualTypeOf<Selector<string[]>>();
expectTypeOf(store.select({ count: count$, names: names$ })).toEqualTypeOf<
  Selector<{ count: number; names: string[] }>
>();
expectTypeOf(store.select(count$, of(true), (count, on) => on && count)).toEqualTypeOf<
  Observable<number | false>
>();
expectTypeOf(store.select({ count: count$, on: of(true) })).toEqualTypeOf<
  Observable<{ count: number; on: boolean }>
>();
// @ts-expect-error Not a key of the state.
store.select('total');
// @ts-expect-error The projector must fit its inputs.
store.select(count$, (count: string) => count);
// @ts-expect-error An observable needs a projector.
store.select(count$);
// @ts-expect-error Each member is an observable.
store.select({ count: 1 });

// Feeds
store.connect(signal('tea'), (state, name) => ({ ...state, names: [name] }));
store.connect(Promise.resolve(1), (state, count) => ({ ...state, count }));
// @ts-expect-error The value is a string.
store.connect(of('tea'), (state, count) => ({ ...state, count }));

// Effects
const reload = store.effect(() => of(['tea']), { reduce: (state, names) => ({ ...state, names }) });
const rename = store.effect(
  (name: string, { abortSignal }) => Promise.resolve(abortSignal.aborted),
  {
    key: (name) => name.length,
    optimistic: (state, name) => ({ ...state, names: [name] }),
    onResult: (result, name) =>
      expectTypeOf([result, name] as const).toEqualTypeOf<readonly [boolean, string]>(),
  },
);
expectTypeOf(reload).toEqualTypeOf<Effect<void, string[]>>();
expectTypeOf(reload().outcome).toEqualTypeOf<Promise<Outcome<string[]>>>();
expectTypeOf(rename).toEqualTypeOf<Effect<string, boolean>>();
expectTypeOf(rename.statusOf(3)).toEqualTypeOf<Selector<EffectStatus>>();
// @ts-expect-error The input is required.
rename();
// @ts-expect-error A feed must fit the input.
rename.connect(of(1));
// @ts-expect-error Not a strategy.
store.effect(() => of(1), { strategy: 'parallel' });

const optionalPage = store.effect((page?: number) => of(page));
const defaultPage = store.effect((page = 1) => of(page), {
  key: (page) => expectTypeOf(page ?? 1).toEqualTypeOf<number>(),
});
expectTypeOf(optionalPage().outcome).toEqualTypeOf<Promise<Outcome<number | undefined>>>();
optionalPage(2);
expectTypeOf(defaultPage().outcome).toEqualTypeOf<Promise<Outcome<number>>>();
defaultPage(2);
// @ts-expect-error The default value makes it a number.
defaultPage('2');
expectTypeOf(resultOf(() => reload())).toEqualTypeOf<Observable<string[]>>();
expectTypeOf(signalOf(() => count$)).toEqualTypeOf<Signal<number>>();
// @ts-expect-error A plain observable has no signal.
signalOf(() => of(1));
// @ts-expect-error A reset takes a whole state.
resetStore(store, { count: 1 });

export class ListStore<T extends { id: number }, Q> extends Store<{ items: T[] }> {
  readonly save: Effect<T, T> = this.effect((item: T) => of(item), {
    key: (item) => item.id,
    reduce: ({ items }, saved, item) => ({ items: [...items, saved, item] }),
  });
  readonly named = this.effect<Q, T[]>((query) => this.find(query));
  readonly inferred = this.effect((query: Q) => this.find(query), {
    onResult: (_, query) => this.find(query),
  });

  find(query: Q): Observable<T[]> {
    this.named(query);
    this.inferred(query);
    this.inferred.connect(of(query));
    return of([]);
  }
}

export function effectOf<I, R>(run: (input: I) => Observable<R>): Effect<I, R> {
  return store.effect(run, {} as EffectOptions<State, I, R>);
}

// Operators
expectTypeOf(of(1).pipe(concatMapEager((n) => (n ? of('a') : Promise.resolve(n))))).toEqualTypeOf<
  Observable<string | number>
>();
expectTypeOf(paginate((page) => of([page]), { isLast: (page) => !page.length })).toEqualTypeOf<
  Observable<number[]>
>();
