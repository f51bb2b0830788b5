import { computed, effect, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { record } from 'ngx-sluice/testing';
import { BehaviorSubject, EMPTY, map } from 'rxjs';
import { boom, explode } from '../../spec-support/owner';
import { inProduction } from '../../spec-support/production';
import { batch } from './batch';
import { Store } from './store';

const counter = () => new Store({ n: 0 }, { name: 'counter' });
const counts = (store: Store<{ n: number }>) => record(store.state$.pipe(map(({ n }) => n))).values;

describe('a store', () => {
  it('exposes no subject, and leaves every other name to its subclass', () => {
    const store = counter();
    expect(store.state$).not.toBeInstanceOf(BehaviorSubject);
    expect(store.state$).not.toHaveProperty('next');
    expect([...Object.keys(store), ...Object.getOwnPropertyNames(Store.prototype)].sort()).toEqual(
      'connect constructor destroy destroyed effect patchState select setState snapshot state state$'.split(
        ' ',
      ),
    );
  });

  it('takes values and updaters, whole or in part', () => {
    const store = new Store({ a: 0, b: 0 });
    const states = record(store.state$).values;
    store.setState({ a: 1, b: 1 });
    store.setState(({ a }) => ({ a, b: 2 }));
    store.patchState({ a: 3 });
    store.patchState(({ a }) => ({ b: a + 1 }));
    expect(states.map(({ a, b }) => `${a}${b}`)).toEqual(['00', '11', '12', '32', '34']);
  });

  it('emits nothing for a write that changes nothing', () => {
    const store = new Store({ n: NaN, list: [1] });
    const states = record(store.state$).values;
    store.setState((state) => state);
    store.patchState({});
    store.patchState(({ list }) => ({ n: NaN, list }));
    expect(states.length).toBe(1);
  });

  it('patches symbol keys, and tells 0 from -0', () => {
    const key = Symbol();
    const store = new Store({ [key]: 0, n: 0 });
    store.patchState({ [key]: 1 });
    store.patchState({ n: -0 });
    expect(store.snapshot).toEqual({ [key]: 1, n: -0 });
  });

  it.each([undefined, null, 1, 'text'])('refuses %p as a state or a patch', (bad) => {
    const store = counter();
    expect(() => new Store(bad as never)).toThrow('SLUICE007: Store: state must be an object');
    expect(() => store.setState(() => bad as never)).toThrow('SLUICE007: counter');
    expect(() => store.patchState(() => bad as never)).toThrow('SLUICE007: counter');
    expect(store.snapshot).toEqual({ n: 0 });
  });
});

describe('delivery', () => {
  it('shows every subscriber nested writes in write order, readable at once', () => {
    const store = counter();
    const readBack: number[] = [];
    store.state$.subscribe(({ n }) => {
      if (n !== 1) return;
      store.setState({ n: 2 });
      readBack.push(store.snapshot.n, store.state().n, store.select('n').value);
    });
    const seen = counts(store);
    store.setState({ n: 1 });
    expect(readBack).toEqual([2, 2, 2]);
    expect(seen).toEqual([0, 1, 2]);
  });

  it("delivers a round's writes together", () => {
    const store = counter();
    const bump = ({ n }) => n === 1 && store.setState((state) => ({ n: state.n + 1 }));
    store.state$.subscribe(bump);
    store.state$.subscribe(bump);
    const seen = counts(store);
    store.setState({ n: 1 });
    expect(seen).toEqual([0, 1, 3]);
  });

  it('holds back a write made on the first value, until that subscriber has returned', () => {
    const store = counter();
    const seen: number[] = [];
    store.select('n').subscribe((n) => {
      if (n < 2) store.setState({ n: n + 1 });
      seen.push(n);
    });
    expect(seen).toEqual([0, 1, 2]);
  });

  it('batches across stores and nested batches, and returns the result', () => {
    const [a, b] = [counter(), counter()];
    const sums = record(a.select(a.select('n'), b.select('n'), (x, y) => x + y)).values;
    const result = batch(() => {
      batch(() => a.setState({ n: 1 }));
      b.setState({ n: 2 });
      expect(sums).toEqual([0]);
      return a.snapshot.n;
    });
    expect([result, sums]).toEqual([1, [0, 3]]);
  });

  it('emits nothing for a batch that restores the state', () => {
    const store = counter();
    const [start, seen] = [store.snapshot, counts(store)];
    batch(() => [{ n: 1 }, start].forEach((state) => store.setState(state)));
    expect(seen).toEqual([0]);
  });

  it('keeps and delivers the writes before a throw in a batch', () => {
    const store = counter();
    const seen = counts(store);
    expect(() => batch(() => (store.setState({ n: 1 }), explode()))).toThrow(boom);
    store.setState({ n: 2 });
    expect(seen).toEqual([0, 1, 2]);
  });

  it('lets a throwing updater reach its caller, and changes nothing', () => {
    const store = counter();
    const seen = counts(store);
    expect(() => store.setState(explode)).toThrow(boom);
    store.setState({ n: 1 });
    expect(seen).toEqual([0, 1]);
  });

  it('refuses a write or a call from an updater or a projector, on any store', () => {
    const [store, other] = [counter(), counter()];
    const load = other.effect(() => EMPTY);
    const write = () => (other.setState({ n: 1 }), {});
    expect(() => store.patchState(write)).toThrow('SLUICE002: counter was changed from inside');
    expect(() => store.select(write).value).toThrow('SLUICE002');
    expect(() => store.select(() => load()).value).toThrow('SLUICE002');
    expect(other.snapshot.n).toBe(0);
  });

  it('allows 10,000 rounds, stops subscribers that go on, and works afterwards', () => {
    const store = counter();
    let goal = 10_000;
    const climber = store
      .select('n')
      .subscribe((n) => n && n < goal && store.setState({ n: n + 1 }));
    const seen = counts(store);
    store.setState({ n: 1 });
    expect(seen.at(-1)).toBe(10_000);
    goal = Infinity;
    expect(() => store.setState({ n: 1 })).toThrow('SLUICE003: counter was written by subscribers');
    climber.unsubscribe();
    store.setState({ n: -1 });
    expect(seen.at(-1)).toBe(-1);
  });
});

describe('with signals', () => {
  it('takes a write from a computed, and adds no dependency to it', () => {
    const [store, read] = [counter(), signal(1)];
    const mirror = store.state;
    store.state$.subscribe(() => read());
    const body = jest.fn(() => {
      store.setState(() => ({ n: read() }));
      store.patchState(({ n }) => ({ n: n + read() }));
      batch(() => store.setState({ n: store.snapshot.n + store.select(() => read()).value }));
      store.state$.subscribe(() => read());
    });
    const writer = computed(body);
    writer();
    expect(mirror().n).toBe(3);
    read.set(2);
    store.setState({ n: 9 });
    writer();
    expect(body).toHaveBeenCalledTimes(1);
  });

  it("takes a write from an effect, and tracks a batch's own reads", () => {
    const [store, source] = [counter(), signal(1)];
    TestBed.runInInjectionContext(() => effect(() => batch(() => store.setState({ n: source() }))));
    TestBed.tick();
    source.set(2);
    TestBed.tick();
    expect(store.state().n).toBe(2);
  });
});

describe('freezing', () => {
  it('makes a mutation throw in development, however deep', () => {
    const key = Symbol();
    const store = new Store({ list: [{ tags: ['a'] }], [key]: Object.create(null) });
    expect(() => store.snapshot.list[0].tags.push('b')).toThrow(TypeError);
    expect(Object.isFrozen(store.snapshot[key])).toBe(true);
    store.patchState({ list: Object.freeze([{ tags: [] }]) as never });
    expect(() => (store.snapshot.list[0].tags = [])).toThrow(TypeError);
    expect(() => delete (store.snapshot.list[0] as { tags? }).tags).toThrow(TypeError);
  });

  it('leaves class instances alone, and runs no getter', () => {
    class Form {
      value = {};
    }
    class List extends Array {}
    const state = { form: new Form(), list: new List(), date: new Date(), fn: explode };
    new Store(Object.defineProperty(state, 'lazy', { get: explode, enumerable: true }));
    const { form, list, date, fn } = state;
    expect([form, form.value, list, date, fn].some(Object.isFrozen)).toBe(false);
  });

  it('copes with cycles and great depth', () => {
    const root: Record<string, object> = {};
    let leaf = root;
    for (let depth = 0; depth < 50_000; depth++) leaf = leaf['next'] = {};
    leaf['root'] = root;
    new Store(root);
    expect(Object.isFrozen(leaf)).toBe(true);
  });

  it('is off by option, and in production', () => {
    expect(Object.isFrozen(new Store({}, { freeze: false }).snapshot)).toBe(false);
    expect(Object.isFrozen(inProduction(() => new Store({}, { freeze: true })).snapshot)).toBe(
      false,
    );
  });
});
