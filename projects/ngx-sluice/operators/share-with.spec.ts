import { record } from 'ngx-sluice/testing';
import fc from 'fast-check';
import { Observable, Subject, type Subscriber, take } from 'rxjs';
import { endless } from '../spec-support/endless';
import { playShareScript, rxjsShare, shareOptions, shareScript } from '../spec-support/share-model';
import { shareWith } from './share-with';

describe('shareWith', () => {
  afterEach(() => jest.useRealTimers());

  it("behaves as RxJS's share under every setting", () => {
    const observe = (operator, script) => {
      const subscribers = new Set<Subscriber<number>>();
      let subscriptions = 0;
      const source = new Observable<number>((subscriber) => {
        subscriptions++;
        subscribers.add(subscriber);
        return () => subscribers.delete(subscriber);
      });
      const toAll = (send) => [...subscribers].forEach(send);
      const seen = playShareScript(script, source.pipe(operator), {
        next: (value) => toAll((subscriber) => subscriber.next(value)),
        error: () => toAll((subscriber) => subscriber.error('broken')),
        complete: () => toAll((subscriber) => subscriber.complete()),
      });
      return { seen, subscriptions, open: subscribers.size };
    };
    fc.assert(
      fc.property(shareOptions, shareScript, (options, script) => {
        expect(observe(shareWith(options), script)).toEqual(observe(rxjsShare(options), script));
      }),
      { numRuns: 500 },
    );
  });

  it('replays the latest value by default', () => {
    const source = new Subject<number>();
    const shared = source.pipe(shareWith());
    record(shared);
    source.next(1);
    source.next(2);
    expect(record(shared).values).toEqual([2]);
  });

  it('does not let a very long delay overflow the timer, and sets none for Infinity', () => {
    jest.useFakeTimers();
    const [long, never] = [new Subject(), new Subject()];
    record(never.pipe(shareWith({ resetOnRefCountZero: Infinity }))).stop();
    expect(jest.getTimerCount()).toBe(0);
    record(long.pipe(shareWith({ resetOnRefCountZero: 2 ** 40 }))).stop();
    jest.advanceTimersByTime(2 ** 31 - 2);
    expect([long.observed, never.observed]).toEqual([true, true]);
  });

  it('stops an endless source', () => {
    const source = endless();
    expect(record(source.values$.pipe(shareWith(), take(3))).values).toEqual([0, 1, 2]);
    expect(source.produced).toBe(3);
  });

  it('takes times that are no whole milliseconds', () => {
    expect(() => shareWith({ windowTime: 0.5, resetOnError: 0.5 })).not.toThrow();
  });

  it.each(['replay', 'windowTime', 'resetOnError', 'resetOnComplete', 'resetOnRefCountZero'])(
    'refuses a negative %s',
    (option) => {
      expect(() => shareWith({ [option]: -1 })).toThrow(`SLUICE001: share: ${option} is -1`);
    },
  );
});
