import { DestroyRef } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { record } from 'ngx-sluice/testing';
import { NEVER, of, Subject, Subscription, take, tap } from 'rxjs';
import { endless } from '../../spec-support/endless';
import { survivors } from '../../spec-support/garbage';
import { boom, explode, owner } from '../../spec-support/owner';
import { addTo } from './add-to';
import { Collector } from './collector';
import { injectCollector } from './inject-collector';

describe('Collector', () => {
  it('ends functions, subscriptions and anything with unsubscribe, once and in order', () => {
    const log: number[] = [];
    const first = () => log.push(1);
    const collector = Collector.of(first, undefined, new Subscription(() => log.push(2)), first);
    collector.add({ unsubscribe: () => log.push(3) }, collector);
    expect([collector.size, collector.closed]).toEqual([3, false]);
    collector.unsubscribe();
    collector.unsubscribe();
    expect([log, collector.size, collector.closed]).toEqual([[1, 2, 3], 0, true]);
  });

  it('lets a finished subscription leave at once, and its siblings live', () => {
    const [a, b] = [NEVER.subscribe(), NEVER.subscribe()];
    const collector = Collector.of(a, b, of(1).subscribe());
    a.unsubscribe();
    expect([collector.size, b.closed, collector.closed]).toEqual([1, false, false]);
  });

  it('tears down at once what is added after the end', () => {
    const collector = new Collector();
    collector.unsubscribe();
    const [added, set] = [jest.fn(), jest.fn()];
    collector.add(added).set('key', set);
    expect([added.mock.calls.length, set.mock.calls.length, collector.size]).toEqual([1, 1, 0]);
  });

  it('removes a member without ending it, and clears without closing', () => {
    const [removed, cleared, later] = [NEVER.subscribe(), NEVER.subscribe(), NEVER.subscribe()];
    const collector = Collector.of(removed, cleared).remove(removed);
    collector.clear();
    collector.add(later);
    expect([removed, cleared, later].map(({ closed }) => closed)).toEqual([false, true, false]);
  });

  it('runs every teardown once, even if another throws, adds or removes', () => {
    const [late, removed] = [jest.fn(), jest.fn()];
    const collector = new Collector();
    const meddle = () => collector.add(late).remove(removed).unsubscribe();
    collector.add(explode, meddle, removed);
    expect(() => collector.unsubscribe()).toThrow(boom);
    expect([late.mock.calls.length, removed.mock.calls.length]).toEqual([1, 1]);
  });

  it('throws several errors together', () => {
    const collector = Collector.of(explode, () => explode());
    expect(() => collector.clear()).toThrow(expect.objectContaining({ errors: [boom, boom] }));
  });

  it('refuses what it cannot end, and keeps the rest', () => {
    const collector = new Collector();
    expect(() => collector.add(NEVER as never, jest.fn())).toThrow('SLUICE007');
    expect(collector.size).toBe(1);
  });

  describe('set', () => {
    it('ends what the key held, and only that', () => {
      const [first, second, other] = [jest.fn(), jest.fn(), jest.fn()];
      const collector = new Collector().set('a', first).set('b', other);
      collector.set('a', second).set('a', second);
      expect([first, second, other].map((fn) => fn.mock.calls.length)).toEqual([1, 0, 0]);
      collector.set('a', undefined);
      expect([second.mock.calls.length, collector.size]).toEqual([1, 1]);
    });

    it('forgets the key of a member that has left', () => {
      const teardown = jest.fn();
      new Collector().set('a', teardown).remove(teardown).add(teardown).set('a', jest.fn());
      expect(teardown).not.toHaveBeenCalled();
    });

    it('ends the old member even if the new one has finished already', () => {
      const old = NEVER.subscribe();
      const collector = new Collector().set('a', old).set('a', of(1).subscribe());
      expect([old.closed, collector.size]).toEqual([true, 0]);
    });
  });

  it.each([() => new Collector(), () => new Subscription()])('ends with a parent', (create) => {
    const parent = create();
    const child = new Collector().addTo(parent);
    parent.unsubscribe();
    expect([child.closed, new Collector().addTo(parent).closed]).toEqual([true, true]);
  });

  it('is held by no parent, owner or key once it has ended', async () => {
    const { injector } = owner();
    const [parent, subscription] = [new Collector(), new Subscription()];
    const refs = (() => {
      const key = {};
      const child = new Collector(injector.get(DestroyRef)).addTo(subscription);
      parent.set(key, child);
      child.unsubscribe();
      return { child: new WeakRef(child), key: new WeakRef(key) };
    })();
    expect(await survivors(refs)).toEqual([]);
    expect([parent.size, subscription.closed]).toEqual([0, false]);
  });
});

describe('injectCollector', () => {
  it('ends with its injector, and reports teardown errors', () => {
    const { injector, errors } = owner();
    const collectors = [1, 2, 3].map(() => injectCollector({ injector }).add(explode));
    injector.destroy();
    expect(collectors.map(({ closed }) => closed)).toEqual([true, true, true]);
    expect(errors).toEqual([boom, boom, boom]);
  });

  it("ends with the application, which does not destroy a route's injector", () => {
    const { injector, errors } = owner();
    const collectors = [1, 2].map(() => injectCollector({ injector }).add(explode));
    collectors[1].clear();
    TestBed.resetTestingModule();
    expect([injector.destroyed, ...collectors.map(({ closed }) => closed)]).toEqual([
      false,
      true,
      true,
    ]);
    expect(errors).toEqual([boom, boom]);
  });

  it('is not held by the application once it has ended', async () => {
    const [ending, lasting] = [owner().injector, owner().injector];
    const refs = {
      withOwner: new WeakRef(injectCollector({ injector: ending })),
      byItself: new WeakRef(injectCollector({ injector: lasting })),
    };
    ending.destroy();
    refs.byItself.deref()!.unsubscribe();
    expect(await survivors(refs)).toEqual([]);
  });

  it('is closed if its injector is destroyed already', () => {
    const { injector } = owner();
    injector.destroy();
    expect(injectCollector({ injector }).closed).toBe(true);
  });

  it('needs an injection context or an injector', () => {
    expect(() => injectCollector()).toThrow(/injectCollector.*injection context/);
  });
});

describe('addTo', () => {
  it.each(['unsubscribe', 'clear'])('completes the stream on %s', (end) => {
    const [collector, source] = [new Collector(), new Subject()];
    const output = record(source.pipe(addTo(collector)));
    expect(collector.size).toBe(1);
    collector[end]();
    expect([output.completed, source.observed]).toEqual([true, false]);
  });

  it('leaves the collector when the stream ends or is left', () => {
    const collector = new Collector();
    record(of(1).pipe(addTo(collector)));
    record(NEVER.pipe(addTo(collector))).stop();
    expect(collector.size).toBe(0);
  });

  it('does not subscribe for an owner that has ended', () => {
    const subscribe = jest.fn();
    const output = record(of(1).pipe(tap({ subscribe }), addTo(Subscription.EMPTY)));
    expect([output.completed, subscribe.mock.calls.length]).toEqual([true, 0]);
  });

  it('stops an endless source when the consumer leaves or the collector ends', () => {
    const [taken, ended, collector] = [endless(), endless(), new Collector()];
    record(taken.values$.pipe(addTo(collector), take(3)));
    ended.values$.pipe(addTo(collector)).subscribe((n) => n === 2 && collector.unsubscribe());
    expect([taken.produced, ended.produced]).toEqual([3, 3]);
  });
});
