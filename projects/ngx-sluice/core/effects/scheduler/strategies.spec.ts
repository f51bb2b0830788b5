import { finalize, NEVER, of, Subject } from 'rxjs';
import { Store } from '../../store/store';
import { byLetter, logStore, statuses } from '../spec-support/log-store';

describe('without a key', () => {
  it('concatEager, the default, runs six at once and applies in call order', () => {
    const { call, answer, open, logs } = logStore();
    call(...'abcdefgh');
    expect(open()).toBe('a b c d e f');
    answer('c', 'b');
    expect([open(), logs]).toEqual(['a d e f g h', ['']]);
    answer('a');
    expect(logs).toEqual(['', 'a', 'ab', 'abc']);
  });

  it('concat runs one at a time, whatever the concurrency', () => {
    const { call, answer, open } = logStore({ strategy: 'concat', concurrency: 3 });
    call('a', 'b', 'c');
    expect(open()).toBe('a');
    answer('a');
    expect(open()).toBe('b');
  });

  it('merge applies results as they arrive', () => {
    const { call, answer, open, store } = logStore({ strategy: 'merge', concurrency: 2 });
    call('a', 'b', 'c');
    expect(open()).toBe('a b');
    answer('b', 'c', 'a');
    expect(store.snapshot.log).toBe('bca');
  });

  it('switch cancels the earlier call', async () => {
    const { call, answer, open, signals, store } = logStore({ strategy: 'switch' });
    const calls = call('a', 'b', 'c');
    expect([open(), signals.get('a')?.aborted]).toEqual(['c', true]);
    answer('a', 'c');
    expect([store.snapshot.log, await statuses(calls)]).toEqual(['c', 'cancelled cancelled done']);
  });

  it('exhaust skips calls while one is pending', async () => {
    const { call, answer, open } = logStore({ strategy: 'exhaust' });
    const calls = call('a', 'b');
    answer('a');
    call('c');
    expect([open(), await statuses(calls)]).toEqual(['c', 'done skipped']);
  });
});

describe('with a key', () => {
  it.each([
    ['concatEager', 'a1 b1', 'b1 a2'],
    ['concat', 'a1', 'a2'],
    ['merge', 'a1 b1', 'b1 a2'],
    ['switch', 'a2 b1', 'a2 b1'],
    ['exhaust', 'a1 b1', 'b1'],
  ] as const)('%s opens %p, and %p once a1 is over', (strategy, before, after) => {
    const { call, answer, open } = logStore({ strategy, key: byLetter, concurrency: 2 });
    call('a1', 'a2', 'b1');
    expect(open()).toBe(before);
    answer('a1');
    expect(open()).toBe(after);
  });

  it('gives a freed slot to the oldest call that can use it', () => {
    const { call, answer, open } = logStore({ key: byLetter, concurrency: 2 });
    call('a1', 'a2', 'a3', 'b1', 'c1', 'd1');
    answer('a1');
    expect(open()).toBe('b1 a2');
    answer('b1');
    expect(open()).toBe('a2 c1');
  });

  it('starts the next of a key when the request is over, though its result is held', () => {
    const { call, answer, open, store } = logStore({ key: byLetter });
    call('b1', 'a1', 'a2');
    answer('a1');
    expect(open()).toBe('b1 a2');
    answer('a2', 'b1');
    expect(store.snapshot.log).toBe('b1a1a2');
  });

  it.each([
    ['switch', 'b2'],
    ['exhaust', 'b1'],
  ] as const)('%s also counts a call that waits for a slot', (strategy, survivor) => {
    const { call, answer, api } = logStore({ strategy, key: byLetter, concurrency: 1 });
    call('a1', 'b1', 'b2');
    answer('a1');
    expect(api.calls.map(({ input }) => input)).toEqual(['a1', survivor]);
  });

  it.each([undefined, null, NaN, 0, ''])('takes %p as a key', (key) => {
    const { call, answer, open, load } = logStore({ key: () => key });
    call('a', 'b');
    expect([open(), load.statusOf(key).value.pending]).toEqual(['a', 2]);
    answer('a');
    expect(open()).toBe('b');
  });
});

describe('under re-entry and load', () => {
  it('puts a call made by a subscriber behind the held results', () => {
    const { call, answer, store } = logStore();
    store.select('log').subscribe((log) => log === 'a' && (call('c'), answer('c')));
    call('a', 'b');
    answer('b', 'a');
    expect(store.snapshot.log).toBe('abc');
  });

  it('lets the latest call win a switch, even one made by a teardown', () => {
    const started: string[] = [];
    const search = new Store({}).effect(
      (text: string) => {
        started.push(text);
        return NEVER.pipe(finalize(() => text === 'a' && search('c')));
      },
      { strategy: 'switch' },
    );
    search('a');
    search('b');
    expect([started, search.status().pending]).toEqual([['a', 'c'], 1]);
  });

  it('closes a request before it starts the next', () => {
    const [log, gate] = [[] as string[], new Subject<void>()];
    const load = new Store({}).effect(
      (n: number) => (log.push(`start ${n}`), gate.pipe(finalize(() => log.push(`end ${n}`)))),
      { strategy: 'concat' },
    );
    [1, 2].forEach((n) => load(n));
    gate.complete();
    expect(log).toEqual(['start 1', 'end 1', 'start 2', 'end 2']);
  });

  it.each(['concat', 'concatEager'] as const)('%s drains a backlog of 20,000', (strategy) => {
    const [store, gate] = [new Store({ last: 0 }), new Subject<number>()];
    const load = store.effect((n: number) => (n ? of(n) : gate), {
      strategy,
      reduce: ({ last }, n) => ({ last: n === last + 1 ? n : NaN }),
    });
    for (let n = 0; n <= 20_000; n++) load(n);
    gate.complete();
    expect([store.snapshot.last, load.status().pending]).toEqual([20_000, 0]);
  });
});
