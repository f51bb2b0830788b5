import { TimeoutError } from 'rxjs';
import { boom } from '../../../spec-support/owner';
import { byLetter, logStore, statuses } from '../spec-support/log-store';

beforeEach(() => jest.useFakeTimers({ doNotFake: ['queueMicrotask'] }));
afterEach(() => jest.useRealTimers());

describe('timeout', () => {
  it("counts from an attempt's start, aborts it, and lets the next call go on", () => {
    const { call, errors, signals, open } = logStore({ strategy: 'concat', timeout: 100 });
    call('a', 'b');
    jest.advanceTimersByTime(99);
    expect(open()).toBe('a');
    jest.advanceTimersByTime(100);
    expect([open(), signals.get('a')?.aborted, errors.length]).toEqual(['b', true, 1]);
    expect(errors[0]).toBeInstanceOf(TimeoutError);
    expect(errors[0]).toMatchObject({
      code: 'SLUICE006',
      message: expect.stringContaining('log.load: timeout passed with no result in 100 ms'),
    });
  });

  it('ends at the first result, even a held one', () => {
    const { call, request, errors, open } = logStore({ timeout: 100 });
    call('a', 'b');
    ['a', 'b'].forEach((input) => request(input).emit(input));
    jest.advanceTimersByTime(1000);
    expect([open(), errors]).toEqual(['a b', []]);
  });

  it('does not overflow the timer when very long, and does not pass when there is none', () => {
    const [long, none] = [logStore({ timeout: 2 ** 40 }), logStore()];
    [long, none].forEach(({ call }) => call('a'));
    jest.advanceTimersByTime(2 ** 31 - 2);
    expect(long.open()).toBe('a');
    jest.advanceTimersByTime(2);
    expect(none.open()).toBe('a');
  });
});

describe('retry', () => {
  it('runs the request again that often, and reports only the last failure', async () => {
    const { call, request, errors } = logStore({ retry: 2 });
    const calls = call('a');
    ['first', 'second', 'third'].forEach((error) => request('a').fail(error));
    expect([errors, await statuses(calls)]).toEqual([['third'], 'failed']);
  });

  it('gives each attempt its own timeout and abort signal', () => {
    const { call, answer, signals, store } = logStore({ retry: 1, timeout: 100 });
    call('a');
    const first = signals.get('a');
    jest.advanceTimersByTime(199);
    expect([first?.aborted, signals.get('a')?.aborted]).toEqual([true, false]);
    answer('a');
    expect(store.snapshot.log).toBe('a');
  });

  it('keeps the key and the layer during the delay, and can be cancelled there', () => {
    const { call, request, open, store } = logStore({
      retry: { count: 5, delay: 50 },
      key: byLetter,
      optimistic: ({ log }, input) => ({ log: log + input }),
    });
    const [first] = call('a1', 'a2');
    request('a1').fail(boom);
    expect([open(), store.snapshot.log]).toEqual(['', 'a1a2']);
    jest.advanceTimersByTime(50);
    request('a1').fail(boom);
    first.cancel();
    jest.advanceTimersByTime(50);
    expect(open()).toBe('a2');
  });
});
