import { controlledRequests, record } from 'ngx-sluice/testing';
import {
  config,
  EMPTY,
  finalize,
  last,
  NEVER,
  Observable,
  of,
  range,
  Subject,
  take,
  tap,
  throwError,
  toArray,
} from 'rxjs';
import { TestScheduler } from 'rxjs/testing';
import { endless } from '../spec-support/endless';
import { survivors } from '../spec-support/garbage';
import { boom, explode } from '../spec-support/owner';
import { concatMapEager, type ConcatMapEagerOptions } from './concat-map-eager';

function setUp(inputs: number[], options?: number | ConcatMapEagerOptions) {
  const api = controlledRequests<number, string>();
  const source = new Subject<number>();
  const output = record(source.pipe(concatMapEager((input) => api(input), options)));
  inputs.forEach((input) => source.next(input));
  return { api, source, output, open: () => api.open.map((call) => call.input) };
}

describe('concatMapEager', () => {
  it('runs inners at once, passes the first through, and holds the others for their turn', () => {
    new TestScheduler((a, b) => expect(a).toEqual(b)).run(
      ({ cold, expectObservable, expectSubscriptions }) => {
        const inners = { x: cold('--a---b|'), y: cold('-c|'), z: cold('--d------e|') };
        const output = cold('xyz|', inners).pipe(concatMapEager((inner) => inner));
        expectObservable(output).toBe('--a---b(cd)e|');
        expectSubscriptions(inners.y.subscriptions).toBe('-^-!');
      },
    );
  });

  it('takes promises and arrays, and numbers its inputs', async () => {
    const output = of('a', 'b').pipe(
      concatMapEager((value, index) => (index ? [value, index] : Promise.resolve(value))),
      toArray(),
    );
    expect(await new Promise((resolve) => output.subscribe(resolve))).toEqual(['a', 'b', 1]);
  });

  it('completes when the source and every inner have', () => {
    expect(record(EMPTY.pipe(concatMapEager(() => NEVER))).completed).toBe(true);
    const { api, source, output } = setUp([1]);
    source.complete();
    expect(output.completed).toBe(false);
    api.calls[0].complete();
    expect(output.completed).toBe(true);
  });

  it('frees a slot when an inner finishes, even one that is held', () => {
    const { api, open, output } = setUp([1, 2, 3, 4], 2);
    expect(open()).toEqual([1, 2]);
    api.calls[1].answer('b');
    expect([open(), output.values]).toEqual([[1, 3], []]);
  });

  it('frees no slot when the source ends', () => {
    const { source, open } = setUp([1, 2], 1);
    source.complete();
    expect(open()).toEqual([1]);
  });

  it('frees a place in the window only when an inner is fully emitted', () => {
    const { api, open } = setUp([1, 2, 3, 4, 5], { window: 2 });
    api.calls[1].answer('b');
    expect(open()).toEqual([1]);
    api.calls[0].answer('a');
    expect(open()).toEqual([3, 4]);
  });

  it('tears an inner down before it starts the next', () => {
    const log: string[] = [];
    const inner = (n: number) =>
      new Observable((subscriber) => {
        log.push(`start ${n}`);
        subscriber.complete();
        return () => log.push(`end ${n}`);
      });
    const gate = new Subject<never>();
    of(0, 1, 2)
      .pipe(concatMapEager((n) => (n ? inner(n) : gate), 1))
      .subscribe();
    gate.complete();
    expect(log).toEqual(['start 1', 'end 1', 'start 2', 'end 2']);
  });

  it('cancels the source and every inner on unsubscribe, even if a teardown throws', () => {
    const api = controlledRequests<number>();
    const source = new Subject<number>();
    const output = record(source.pipe(concatMapEager((n) => api(n).pipe(finalize(explode)), 2)));
    [1, 2, 3].forEach((n) => source.next(n));
    expect(() => output.stop()).toThrow('boom');
    expect(api.calls.map((call) => call.status)).toEqual(['cancelled', 'cancelled']);
    expect(source.observed).toBe(false);
  });

  it.each([0, -1, 1.5, NaN, null, '2'])('refuses the limit %p at the call', (limit) => {
    expect(() => concatMapEager(() => EMPTY, limit as number)).toThrow(
      'SLUICE001: concatMapEager: concurrency',
    );
    expect(() => concatMapEager(() => EMPTY, { window: limit as number })).toThrow(
      'SLUICE001: concatMapEager: window',
    );
  });

  it('refuses an unknown error policy', () => {
    expect(() => concatMapEager(() => EMPTY, { errors: 'later' as never })).toThrow(
      `SLUICE001: concatMapEager: errors is "later". Pass 'immediate' or 'inOrder'.`,
    );
  });

  describe('errors', () => {
    it('fails at once by default, and cancels everything', () => {
      const { api, open, output, source } = setUp([1, 2, 3]);
      api.calls[1].fail(boom);
      expect([output.error, open(), source.observed]).toEqual([boom, [], false]);
    });

    it('in order: delivers what is ahead first, and cancels what is behind at once', () => {
      const { api, open, output, source } = setUp([1, 2, 3, 4, 5], {
        errors: 'inOrder',
        concurrency: 3,
      });
      api.calls[2].emit('c');
      api.calls[1].emit('b');
      api.calls[1].fail(boom);
      expect([output.error, open(), source.observed]).toEqual([undefined, [1], false]);
      api.calls[0].answer('a');
      expect([output.values, output.error, api.calls.length]).toEqual([['a', 'b'], boom, 3]);
    });

    it('in order: an earlier failure wins over one that came first', () => {
      const { api, output } = setUp([1, 2], { errors: 'inOrder' });
      api.calls[1].fail('second');
      api.calls[0].fail('first');
      expect(output.error).toBe('first');
    });

    it("in order: the source's error comes after every input, waiting ones too", () => {
      const { api, source, output } = setUp([1, 2], { errors: 'inOrder', concurrency: 1 });
      source.error(boom);
      api.calls[0].answer('a');
      api.calls[1].answer('b');
      expect([output.values, output.error]).toEqual([['a', 'b'], boom]);
    });

    it('treats a throwing projection as the failure of its inner', () => {
      const first = new Subject<string>();
      const project = (n: number) => (n ? explode() : first);
      expect(record(of(0, 1).pipe(concatMapEager(project))).error).toBe(boom);
      const output = record(of(0, 1).pipe(concatMapEager(project, { errors: 'inOrder' })));
      first.next('a');
      first.complete();
      expect([output.values, output.error]).toEqual([['a'], boom]);
    });

    it('passes on an undefined error', () => {
      const error = jest.fn();
      of(1)
        .pipe(concatMapEager(() => throwError(() => undefined)))
        .subscribe({ error });
      expect(error).toHaveBeenCalledWith(undefined);
    });
  });

  describe('under re-entry and load', () => {
    it('puts an input from the consumer behind the held values', () => {
      const source = new Subject<Observable<string>>();
      const first = new Subject<string>();
      const output = record(
        source.pipe(
          concatMapEager((inner) => inner),
          tap((value) => value === 'b' && source.next(of('d'))),
        ),
      );
      source.next(first);
      source.next(of('b', 'c'));
      first.complete();
      expect(output.values).toEqual(['b', 'c', 'd']);
    });

    it('puts a value that the consumer provokes behind the one being emitted', () => {
      const [first, second] = [new Subject<number>(), new Subject<number>()];
      const output = record(
        of(first, second).pipe(
          concatMapEager((inner) => inner),
          tap((value) => value % 2 && second.next(value + 3)),
        ),
      );
      second.next(1);
      second.next(2);
      first.complete();
      second.next(5);
      expect(output.values).toEqual([1, 2, 4, 5, 8]);
    });

    it.each([1, Infinity])('drains 100,000 queued inners at concurrency %p', (concurrency) => {
      const gate = new Subject<number>();
      const output = record(
        range(0, 100_001).pipe(concatMapEager((n) => (n ? of(n) : gate), concurrency)),
      );
      gate.complete();
      expect(output.values.length).toBe(100_000);
      expect(output.values.every((value, at) => value === at + 1)).toBe(true);
    });

    it('drains 1,000,000 held values', () => {
      const gate = new Subject<number>();
      const output = record(
        of(gate, range(1, 1_000_000)).pipe(
          concatMapEager((inner) => inner),
          last((value, at) => value === at + 1),
        ),
      );
      gate.complete();
      expect(output.values).toEqual([1_000_000]);
    });

    it('stops an endless source, and an endless inner', () => {
      const [source, inner] = [endless(), endless()];
      const viaSource = source.values$.pipe(concatMapEager((n) => of(n)));
      const viaInner = of(1).pipe(concatMapEager(() => inner.values$));
      expect(record(viaSource.pipe(take(3))).values).toEqual([0, 1, 2]);
      expect(record(viaInner.pipe(take(3))).values).toEqual([0, 1, 2]);
      expect([source.produced, inner.produced]).toEqual([3, 3]);
    });

    it('starts nothing once the consumer has left, even from inside the projection', () => {
      const api = controlledRequests<number>();
      const source = new Subject<number>();
      const output = record(source.pipe(concatMapEager((n) => (output.stop(), api(n)))));
      source.next(1);
      expect(api.calls).toEqual([]);
    });

    it('emits no held value after the consumer has left', () => {
      jest.useFakeTimers();
      const stopped = (config.onStoppedNotification = jest.fn());
      const gate = new Subject<number>();
      const output = record(
        of(gate, of(1, 2, 3))
          .pipe(concatMapEager((inner) => inner))
          .pipe(take(1)),
      );
      gate.complete();
      jest.runAllTimers();
      config.onStoppedNotification = null;
      jest.useRealTimers();
      expect(output.values).toEqual([1]);
      expect(stopped).not.toHaveBeenCalled();
    });

    it('ignores an inner that goes on after its end', () => {
      const gate = new Subject<string>();
      const unruly = new Observable<string>((subscriber) => {
        subscriber.complete();
        subscriber.next('late');
        subscriber.error(boom);
        subscriber.complete();
      });
      const api = controlledRequests<void, string>();
      const output = record(of(gate, unruly, api(), api()).pipe(concatMapEager((s) => s, 2)));
      expect(api.open.length).toBe(1);
      gate.complete();
      expect([output.values, output.error]).toEqual([[], undefined]);
    });
  });
});

it('frees the last input while its source stays open', async () => {
  const source = new Subject<object>();
  const output = record(source.pipe(concatMapEager(() => EMPTY)));
  const input = new WeakRef({});
  source.next(input.deref() as object);
  expect([await survivors({ input }), source.observed]).toEqual([[], true]);
  output.stop();
});
