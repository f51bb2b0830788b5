import { computed } from '@angular/core';
import { openSubscriptions, record } from 'ngx-sluice/testing';
import { BehaviorSubject, first, of, Subject, take } from 'rxjs';
import { endless } from '../../spec-support/endless';
import { survivors } from '../../spec-support/garbage';
import { boom, explode, owner } from '../../spec-support/owner';
import { batch } from '../store/batch';
import { Store } from '../store/store';

const pair = () => new Store({ a: 0, b: 0 }, { name: 'pair' });

describe('select', () => {
  it('takes a key, a function, inputs with a projector, or an object', () => {
    const store = pair();
    const [a$, b$] = [store.select('a'), store.select(({ b }) => b)];
    const selectors = [
      a$,
      b$,
      store.select(a$, b$, (a, b) => `${a}${b}`),
      store.select({ a$, b$ }),
    ];
    const outputs = selectors.map((selector) => record<unknown>(selector).values);
    store.patchState({ b: 1 });
    expect(outputs).toEqual([
      [0],
      [0, 1],
      ['00', '01'],
      [
        { a$: 0, b$: 0 },
        { a$: 0, b$: 1 },
      ],
    ]);
  });

  it('takes number and symbol keys, an empty object, and one input twice', () => {
    const key = Symbol();
    const store = new Store({ 0: 'zero', [key]: 'symbol' });
    const zero$ = store.select(0);
    expect([store.select(key).value, store.select({}).value]).toEqual(['symbol', {}]);
    expect(record(store.select(zero$, zero$, (a, b) => a + b)).values).toEqual(['zerozero']);
  });

  it.each([[[]], [[undefined]], [[of(1)]], [[undefined, String]], [[{ a: 1 }]], [[true]]])(
    'refuses the arguments %p',
    (args) => {
      expect(() => pair().select(...(args as ['a']))).toThrow('SLUICE007: pair: select takes');
    },
  );

  it('runs each projector of a diamond once, and emits no mix of old and new', () => {
    const store = pair();
    const a$ = store.select('a');
    const sum = jest.fn((x: number, y: number) => x + y);
    const sum$ = store.select(
      store.select(a$, (a) => a * 10),
      store.select(a$, (a) => a),
      sum,
    );
    const outputs = [record(sum$).values, record(sum$).values];
    store.patchState({ a: 1 });
    expect([sum$.value, sum$.signal(), ...outputs]).toEqual([11, 11, [0, 11], [0, 11]]);
    expect(sum).toHaveBeenCalledTimes(2);
  });

  it('treats undefined, null and NaN as values', () => {
    const store = new Store<{ value: unknown; n?: number }>({ value: undefined });
    const outputs = [store.select('value'), store.select(({ value }) => value)].map(record);
    [null, NaN, NaN, undefined].forEach((value, n) => store.setState({ value, n }));
    for (const { values } of outputs) expect(values).toEqual([undefined, null, NaN, undefined]);
  });

  it('keeps the old value when equal says so, and asks only about changes', () => {
    const store = new Store({ list: [1], other: 0 });
    const equal = jest.fn((x: number[], y: number[]) => x.length === y.length);
    const list$ = store.select('list', { equal });
    const { values } = record(list$);
    store.patchState({ other: 1 });
    expect([list$.value, equal.mock.calls.length]).toEqual([[1], 0]);
    store.patchState({ list: [2] });
    expect(list$.value).toBe(values[0]);
    store.patchState({ list: [3, 4] });
    expect([values, equal.mock.calls.length]).toEqual([[[1], [3, 4]], 2]);
  });

  it('runs no projector for unchanged inputs, across resubscription and a round trip', () => {
    const store = pair();
    const [a$, project] = [store.select('a'), jest.fn((a: number) => [a])];
    const boxed$ = store.select(a$, project);
    record(a$);
    record(boxed$).stop();
    [{ a: 1 }, { b: 1 }, { a: 0 }].forEach((patch) => store.patchState(patch));
    record(boxed$);
    expect(project).toHaveBeenCalledTimes(1);
  });

  it('costs a write nothing once nobody watches, yet is always current', () => {
    const store = pair();
    const project = jest.fn(({ a }) => a);
    const a$ = store.select(store.select(project), (a) => a);
    const [early, late] = [record(a$), record(a$)];
    const read = computed(() => a$.signal());
    read();
    early.stop();
    store.patchState({ a: 1 });
    late.stop();
    store.patchState({ a: 2 });
    expect([project.mock.calls.length, late.values]).toEqual([2, [0, 1]]);
    expect([read(), a$.value, a$.signal]).toEqual([2, 2, a$.signal]);
  });

  it('gives whoever subscribes mid-write the current value, and nothing older', () => {
    const store = pair();
    const a$ = store.select('a');
    let late;
    a$.subscribe((a) => {
      if (a !== 1) return;
      store.patchState({ a: 2 });
      late = record(a$);
    });
    store.patchState({ a: 1 });
    expect(late.values).toEqual([2]);
  });

  it('brings a mid-batch subscriber back when the batch restores the value', () => {
    const store = pair();
    const early = record(store.select('a'));
    const late = batch(() => {
      store.patchState({ a: 1 });
      const recording = record(store.select('a'));
      store.patchState({ a: 0 });
      return recording;
    });
    expect([early.values, late.values]).toEqual([[0], [1, 0]]);
  });

  it('emits nothing to a subscriber that another removed in the same round', () => {
    const store = pair();
    store.select('a').subscribe((a) => a && victim.stop());
    const victim = record(store.select('a'));
    store.patchState({ a: 1 });
    expect(victim.values).toEqual([0]);
  });

  it('completes with its own store, not with the store of an input', () => {
    const [own, other] = [pair(), pair()];
    const output = record(own.select(own.select('a'), other.select('a'), (x, y) => x + y));
    other.destroy();
    own.patchState({ a: 1 });
    expect(output).toMatchObject({ values: [0, 1], completed: false });
    own.destroy();
    expect(output.completed).toBe(true);
  });
});

describe('a throwing projector', () => {
  it('errors its selector and those built on it, nothing else, and recovers', () => {
    const store = pair();
    const risky$ = store.select(({ a }) => (a === 1 ? explode() : a));
    const project = jest.fn((a: number) => a);
    const built$ = store.select(risky$, project, { equal: (x, y) => x.toFixed() === y.toFixed() });
    const [risky, built, safe] = [risky$, built$, store.select('a')].map(record);
    store.patchState({ a: 1 });
    expect([risky.error, built.error, safe.values]).toEqual([boom, boom, [0, 1]]);
    expect([record(built$).error, project.mock.calls.length]).toEqual([boom, 1]);
    expect(() => built$.value).toThrow(boom);
    expect(built$.signal).toThrow(boom);
    store.patchState({ a: 0 });
    expect([built$.value, built$.signal(), record(built$).values]).toEqual([0, 0, [0]]);
  });

  it('does not keep the round from others, even if the failed teardown throws', () => {
    const { injector, errors } = owner();
    const store = new Store({ a: 0 }, { injector });
    store
      .select(({ a }) => a && explode())
      .subscribe({ error: jest.fn() })
      .add(explode);
    const other = record(store.select('a'));
    store.patchState({ a: 1 });
    expect([other.values, errors.length]).toEqual([[0, 1], 1]);
  });
});

describe('with a plain observable among the inputs', () => {
  it('gives a plain observable, in which the selectors still change as one', () => {
    const [store, route] = [pair(), new Subject<string>()];
    const project = jest.fn((a, page, b) => `${a}${page}${b}`);
    const view$ = store.select(store.select('a'), route, store.select('b'), project);
    const outputs = [record(view$).values, record(view$).values];
    route.next('/');
    route.next('/');
    store.setState({ a: 1, b: 2 });
    expect(view$).not.toHaveProperty('value');
    expect([...outputs, record(view$).values]).toEqual([['0/0', '1/2'], ['0/0', '1/2'], ['1/2']]);
    expect(project).toHaveBeenCalledTimes(2);
  });

  it('emits distinct results, by equal', () => {
    const equal = (x, y) => x.n % 2 === y.n % 2;
    expect(record(pair().select({ n: of(1, 3, 4) }, { equal })).values).toEqual([
      { n: 1 },
      { n: 4 },
    ]);
    expect(record(pair().select(of(1, 3, 4), (n) => n % 2))).toMatchObject({
      values: [1, 0],
      completed: true,
    });
  });

  it("keeps write order when a subscriber writes on the plain input's value", () => {
    const [store, route] = [pair(), new BehaviorSubject('x')];
    const view$ = store.select(route, store.select('a'), (page, a) => page + a);
    view$.subscribe((view) => view === 'y0' && store.patchState({ a: 1 }));
    const { values } = record(view$);
    route.next('y');
    expect(values).toEqual(['x0', 'y0', 'y1']);
  });

  it('ends with the store, after its last write', () => {
    const [store, route] = [pair(), new BehaviorSubject('x')];
    const output = record(store.select(route, store.select('a'), (page, a) => page + a));
    batch(() => (store.patchState({ a: 1 }), store.destroy()));
    expect([output.values, output.completed, route.observed]).toEqual([['x0', 'x1'], true, false]);
  });

  it('refuses a write from its projector', () => {
    const store = pair();
    const output = record(store.select(of(1), (a) => store.patchState({ a })));
    expect(output.error).toMatchObject({ code: 'SLUICE002' });
  });

  it('stops an endless input, wherever it stands', () => {
    const [store, source] = [pair(), endless()];
    const sum$ = store.select(source.values$, store.select('a'), (n, a) => n + a);
    expect(record(sum$.pipe(take(3))).values).toEqual([0, 1, 2]);
    expect([source.produced, openSubscriptions(store)]).toEqual([3, 0]);
  });
});

describe('while the store lives on', () => {
  it('frees abandoned selectors and signals, and subscribers ended by take(1) or first()', async () => {
    const store = pair();
    const kept$ = store.select('a');
    record(kept$);
    const refs = (() => {
      const project = ({ a }) => a;
      const equal = (x, y) => x === y;
      const [taken, firstOnly] = [() => 0, () => 0];
      const derived$ = store.select(store.select(project), store.select('b', { equal }), Math.max);
      record(derived$).stop();
      derived$.signal();
      kept$.pipe(take(1)).subscribe(taken);
      kept$.pipe(first((a) => a > 0)).subscribe(firstOnly);
      const targets = { project, equal, taken, firstOnly, derived$, signal: derived$.signal };
      return Object.fromEntries(Object.entries(targets).map(([k, v]) => [k, new WeakRef(v)]));
    })();
    store.patchState({ a: 1 });
    expect(await survivors(refs)).toEqual([]);
    expect(openSubscriptions(store)).toBe(1);
  });

  it('keeps no old state for a key selector that sleeps through the writes', async () => {
    const store = new Store<{ a: number; big?: object }>({ a: 0 });
    // Not in the initial state, which the store keeps for `resetStore`.
    store.patchState({ big: {} });
    const big = new WeakRef(store.snapshot.big as object);
    const sleeper = record(store.select('a'));
    store.setState({ a: 0 });
    expect(await survivors({ big })).toEqual([]);
    expect(sleeper.values).toEqual([0]);
  });
});
