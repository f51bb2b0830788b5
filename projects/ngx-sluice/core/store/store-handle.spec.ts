import { inject, InjectionToken } from '@angular/core';
import { controlledRequests, record } from 'ngx-sluice/testing';
import { boom, explode, owner } from '../../spec-support/owner';
import { batch } from './batch';
import { Store } from './store';
import { provideStoreObserver } from './provide-store-observer';
import { storeHandle } from './store-handle';

class Counter extends Store<{ n: number }> {
  readonly api = controlledRequests<number, number>();
  readonly save = this.effect((n: number) => this.api(n), {
    optimistic: (_, n) => ({ n }),
    reduce: (_, n) => ({ n }),
    onError: () => undefined,
  });
}

describe('storeHandle', () => {
  it('is one per store, with its name and injector', () => {
    const { injector } = owner();
    const store = new Counter({ n: 0 }, { injector });
    expect(storeHandle(store)).toBe(storeHandle(store));
    expect(storeHandle(store).injector).toBe(injector);
    expect(storeHandle(store).name).toBe('Counter');
    expect(storeHandle(new Counter({ n: 0 }, { name: 'own' })).name).toBe('own');
    expect(() => storeHandle(undefined as never)).toThrow('SLUICE007');
  });

  it('reports labelled changes of the confirmed state alone', () => {
    const store = new Counter({ n: 0 });
    const handle = storeHandle(store);
    const changes = record(handle.changes$).values;
    store.save(5);
    expect([handle.confirmed.n, changes]).toEqual([0, []]);
    store.patchState({ n: 1 }, 'bump');
    store.patchState({ n: 1 }, 'no change');
    handle.write({ n: 2 }, 'load', 'restore');
    expect(store.snapshot.n).toBe(5);
    store.api.calls[0].answer(6);
    expect(changes.map((c) => `${c.previous.n}>${c.state.n} ${c.label} ${c.origin}`)).toEqual([
      '0>1 bump app',
      '1>2 load restore',
      '2>6 save app',
    ]);
  });

  it("gives one id to a batch and its subscribers' writes", () => {
    const store = new Counter({ n: 0 });
    const changes = record(storeHandle(store).changes$).values;
    store.select('n').subscribe((n) => n === 2 && store.setState({ n: 3 }));
    batch(() => [1, 2].forEach((n) => store.setState({ n })));
    store.setState({ n: 4 });
    expect(changes.map(({ batchId }) => batchId === changes[0].batchId)).toEqual([
      true,
      true,
      true,
      false,
    ]);
  });

  it('keeps write order when a listener writes, and completes after the last change', () => {
    const store = new Counter({ n: 0 });
    const { changes$ } = storeHandle(store);
    changes$.subscribe(({ state }) => (state.n === 1 ? store.setState({ n: 2 }) : store.destroy()));
    const output = record(changes$);
    store.setState({ n: 1 });
    expect([output.values.map(({ state }) => state.n), output.completed]).toEqual([[1, 2], true]);
  });

  it('tells of a call after its layer, a result after reduce, a failure after rollback', () => {
    const store = new Counter({ n: 0 });
    const log: unknown[] = [];
    storeHandle(store).effectEvents$.subscribe((event) => log.push([event, store.snapshot.n]));
    store.save(1);
    store.api.calls[0].answer(2);
    store.save(3);
    store.api.calls[1].fail(boom);
    expect(log).toEqual([
      [{ effect: 'save', input: 1, phase: 'call' }, 1],
      [{ effect: 'save', input: 1, phase: 'result', result: 2 }, 2],
      [{ effect: 'save', input: 3, phase: 'call' }, 3],
      [{ effect: 'save', input: 3, phase: 'failure', error: boom }, 2],
    ]);
  });

  it('runs teardowns at the end, or at once after it, unless they are taken back', () => {
    const { injector, errors } = owner();
    const store = new Counter({ n: 0 }, { injector });
    const [handle, teardown] = [storeHandle(store), jest.fn()];
    handle.onDestroy(explode);
    handle.onDestroy(teardown);
    handle.onDestroy(teardown)();
    store.destroy();
    handle.onDestroy(teardown);
    handle.reportError('own');
    expect([teardown.mock.calls.length, errors]).toEqual([2, [boom, 'own']]);
  });
});

describe('provideStoreObserver', () => {
  it('tells every observer of each new store, and survives one that throws', () => {
    const NAMES = new InjectionToken<string[]>('names');
    const names: string[] = [];
    const { injector, errors } = owner([
      { provide: NAMES, useValue: names },
      provideStoreObserver(() => explode),
      provideStoreObserver(
        (list = inject(NAMES)) =>
          (handle) =>
            list.push(handle.name),
      ),
    ]);
    ['a', 'b'].forEach((name) => new Store({}, { name, injector }));
    new Store({}, { name: 'elsewhere', ...owner() });
    expect([names, errors]).toEqual([
      ['a', 'b'],
      [boom, boom],
    ]);
  });

  it('does not hide the failure of an observer that cannot be made', () => {
    const { injector } = owner([provideStoreObserver(explode)]);
    expect(() => new Store({}, { injector })).toThrow(boom);
  });
});
