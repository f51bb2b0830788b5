import {
  computed,
  ErrorHandler,
  inject,
  Injectable,
  Injector,
  runInInjectionContext,
  signal,
} from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { controlledRequests, openSubscriptions, record } from 'ngx-sluice/testing';
import { finalize, NEVER, of, Subject, take, throwError } from 'rxjs';
import { endless } from '../../spec-support/endless';
import { boom, explode, owner } from '../../spec-support/owner';
import { batch } from './batch';
import { Store } from './store';

const add = ({ n }, value: number) => ({ n: n + value });

describe("a store's end", () => {
  it('cancels effects, stops feeds, completes subscribers and ignores later writes', () => {
    const store = new Store({ n: 0 });
    const [api, source] = [controlledRequests(), new Subject<number>()];
    store.effect(() => api())();
    store.connect(source, add);
    const output = record(store.select('n'));
    expect([store.destroyed, openSubscriptions(store)]).toEqual([false, 3]);
    store.destroy();
    store.destroy();
    store.setState(explode);
    expect([api.calls[0].status, source.observed]).toEqual(['cancelled', false]);
    expect([output.completed, store.destroyed, openSubscriptions(store)]).toEqual([true, true, 0]);
  });

  it('comes with the injection context or the given injector', () => {
    const { injector } = owner();
    const stores = [
      runInInjectionContext(injector, () => new Store({})),
      new Store({}, { injector }),
      new Store({}, { injector }),
      new Store({}, { injector: Injector.NULL }),
    ];
    injector.destroy();
    expect(stores.map((store) => store.destroyed)).toEqual([true, true, true, false]);
  });

  it('goes through an overriding destroy, but not for an owner that is gone already', () => {
    const { injector } = owner();
    const destroyed = jest.fn();
    class Tidy extends Store<object> {
      override destroy() {
        destroyed();
        super.destroy();
      }
    }
    new Tidy({}, { injector });
    injector.destroy();
    expect(new Tidy({}, { injector }).destroyed).toBe(true);
    expect(destroyed).toHaveBeenCalledTimes(1);
  });

  it('delivers the writes before it, then completes, and gives latecomers the last value', () => {
    const store = new Store({ n: 0 });
    const output = record(store.select('n'));
    batch(() => (store.setState({ n: 1 }), store.destroy()));
    expect(output).toMatchObject({ values: [0, 1], completed: true });
    expect(record(store.select('n'))).toMatchObject({ values: [1], completed: true });
  });

  it('lets every subscriber see the value on which one of them destroys the store', () => {
    const store = new Store({ n: 0 });
    store.select('n').subscribe((n) => n && store.destroy());
    const output = record(store.select('n'));
    store.setState({ n: 1 });
    expect(output).toMatchObject({ values: [0, 1], completed: true });
  });

  it('reports a throwing teardown, and still ends the rest', () => {
    const { injector, errors } = owner();
    const store = new Store({ n: 0 }, { injector });
    store.connect(NEVER.pipe(finalize(explode)), add);
    store.state$.subscribe().add(explode);
    const output = record(store.state$);
    store.destroy();
    expect([errors.length, output.completed]).toEqual([2, true]);
  });
});

describe('a feed', () => {
  it('takes any observable input, and closes when that ends', async () => {
    const store = new Store({ n: 0 });
    const feeds = [of(1), [2], Promise.resolve(4)].map((source) => store.connect(source, add));
    await Promise.resolve();
    expect([store.snapshot.n, feeds.every((feed) => feed.closed)]).toEqual([7, true]);
  });

  it("ends with the caller's context, the store, or its own subscription", () => {
    const [store, caller] = [new Store({ n: 0 }), owner().injector];
    const sources = [1, 2, 3, 4].map(() => new Subject<number>());
    const observed = () => sources.map((source) => Number(source.observed)).join('');
    store.connect(sources[0], add).unsubscribe();
    runInInjectionContext(caller, () => store.connect(sources[1], add));
    store.effect((n: number) => of(n)).connect(sources[2], { injector: caller });
    store.connect(sources[3], add, { injector: owner().injector });
    expect(observed()).toBe('0111');
    caller.destroy();
    expect(observed()).toBe('0001');
    store.destroy();
    expect(observed()).toBe('0000');
  });

  it('never subscribes for a store or a caller that has ended', () => {
    const [store, { injector }, source] = [new Store({ n: 0 }), owner(), endless()];
    injector.destroy();
    const feeds = [store.connect(source.values$, add, { injector })];
    store.destroy();
    feeds.push(store.connect(source.values$, add));
    expect([source.produced, feeds.every((feed) => feed.closed)]).toEqual([0, true]);
  });

  it('reports its error once, and harms nothing else', () => {
    const { injector, errors } = owner();
    const store = new Store({ n: 0 }, { injector });
    const healthy = new Subject<number>();
    store.connect(healthy, add);
    expect(
      store.connect(
        throwError(() => boom),
        add,
      ).closed,
    ).toBe(true);
    healthy.next(1);
    expect([errors, store.snapshot.n]).toEqual([[boom], 1]);
  });

  it('reports a throwing reducer, and goes on', () => {
    const { injector, errors } = owner();
    const store = new Store({ n: 0 }, { injector });
    store.connect([1, 2, 4], (state, value) => (value === 2 ? explode() : add(state, value)));
    expect([errors, store.snapshot.n]).toEqual([[boom], 5]);
  });

  it('stops an endless source when the store ends', () => {
    const [store, source] = [new Store({ n: -1 }), endless()];
    store.state$.pipe(take(4)).subscribe({ complete: () => store.destroy() });
    store.connect(source.values$, (_, n) => ({ n }));
    expect(source.produced).toBe(3);
  });

  it('follows a signal, tracks nothing else, and lets go on unsubscribe', () => {
    const store = new Store({ n: 0 }, owner());
    const [source, other] = [signal(1), signal(0)];
    const read = jest.fn(() => source());
    const feed = store.connect(computed(read), (state, value) => add(state, value + other()));
    TestBed.tick();
    other.set(100);
    TestBed.tick();
    source.set(2);
    TestBed.tick();
    feed.unsubscribe();
    source.set(4);
    TestBed.tick();
    expect([store.snapshot.n, read.mock.calls.length]).toEqual([103, 2]);
  });

  it('reports a throwing signal, and says when it has no injector to watch one with', () => {
    const { injector, errors } = owner();
    const feed = new Store({ n: 0 }, { injector }).connect(computed(explode), add);
    TestBed.tick();
    expect([errors, feed.closed]).toEqual([[boom], true]);
    expect(() => new Store({ n: 0 }).connect(signal(1), add)).toThrow('SLUICE004: Store: connect');
  });
});

describe('reported errors', () => {
  afterEach(() => jest.restoreAllMocks());

  it('go to the console without an injector, or when the handler throws', () => {
    const log = jest.spyOn(console, 'error').mockImplementation();
    const rethrowing = owner([{ provide: ErrorHandler, useValue: { handleError: explode } }]);
    new Store({ n: 0 }).connect(
      throwError(() => 'first'),
      add,
    );
    new Store({ n: 0 }, rethrowing).connect(
      throwError(() => 'second'),
      add,
    );
    expect(log.mock.calls).toEqual([['first'], ['second']]);
  });

  it('reach a handler that itself injects the store', () => {
    @Injectable({ providedIn: 'root' })
    class Toasts extends Store<{ n: number }> {
      constructor() {
        super({ n: 0 });
      }
    }
    const useFactory = (toasts = inject(Toasts)) => ({
      handleError: () => toasts.setState({ n: 1 }),
    });
    TestBed.configureTestingModule({ providers: [{ provide: ErrorHandler, useFactory }] });
    TestBed.inject(Toasts).connect(
      throwError(() => boom),
      add,
    );
    expect(TestBed.inject(Toasts).snapshot.n).toBe(1);
  });
});
