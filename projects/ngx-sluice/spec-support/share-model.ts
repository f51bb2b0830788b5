import fc from 'fast-check';
import type { ShareOptions } from 'ngx-sluice/operators';
import { record } from 'ngx-sluice/testing';
import { type Observable, ReplaySubject, share, Subject, timer } from 'rxjs';
import { TestScheduler } from 'rxjs/testing';

const reset = fc.constantFrom(true, false, 0, 5, () => timer(3));

export const shareOptions: fc.Arbitrary<ShareOptions> = fc.record(
  {
    replay: fc.constantFrom(0, 1, 2, Infinity),
    windowTime: fc.constantFrom(3, Infinity),
    resetOnError: reset,
    resetOnComplete: reset,
    resetOnRefCountZero: reset,
  },
  { requiredKeys: [] },
);

const steps = ['join', 'join', 'leave', 'leave', 'next', 'next', 'wait', 'error', 'complete'];
export const shareScript = fc.array(fc.tuple(fc.constantFrom(...steps), fc.nat(3)), {
  maxLength: 25,
  size: 'max',
});

/** The same options, spelled out for RxJS. */
export function rxjsShare<T>(options: ShareOptions) {
  const notifier = (value) => (typeof value === 'number' ? () => timer(value) : value);
  return share<T>({
    connector: () =>
      options.replay === 0
        ? new Subject()
        : new ReplaySubject(options.replay ?? 1, options.windowTime),
    resetOnError: notifier(options.resetOnError ?? true),
    resetOnComplete: notifier(options.resetOnComplete ?? false),
    resetOnRefCountZero: notifier(options.resetOnRefCountZero ?? true),
  });
}

/** Plays a script in virtual time, and returns what each observer of `shared` saw. */
export function playShareScript(
  script: [string, number][],
  shared: Observable<unknown>,
  source: { next(value: number): void; error(): void; complete(): void },
) {
  const observers: ReturnType<typeof record>[] = [];
  const scheduler = new TestScheduler(() => undefined);
  scheduler.run(() => {
    let time = 0;
    for (const [step, n] of script) {
      if (step === 'wait') time += 2 * n;
      scheduler.schedule(() => {
        if (step === 'join') observers.push(record(shared));
        else if (step === 'leave') observers.at(-1 - (n % 2))?.stop();
        else if (step !== 'wait') source[step](n);
      }, time);
    }
  });
  return observers.map(({ values, error, completed }) => ({ values, error, completed }));
}
