import { computed, PendingTasks, signal } from '@angular/core';
import { openSubscriptions, record } from 'ngx-sluice/testing';
import { EMPTY, finalize, NEVER, of, Subject, take } from 'rxjs';
import { endless } from '../../../spec-support/endless';
import { survivors } from '../../../spec-support/garbage';
import { boom, explode, owner } from '../../../spec-support/owner';
import { Store } from '../../store/store';
import { byLetter, logStore, statuses } from '../spec-support/log-store';

describe('a call', () => {
  it('reduces each result, then calls onResult, and resolves with the last', async () => {
    const seen: string[] = [];
    const onResult = (result, input) => seen.push(`${input}:${result}:${store.snapshot.log}`);
    const { load, request, store, signals } = logStore({ onResult });
    const { outcome } = load('a');
    request('a').emit('1');
    request('a').answer('2');
    expect([seen, await outcome]).toEqual([['a:1:1', 'a:2:12'], { status: 'done', value: '2' }]);
    expect(signals.get('a')?.aborted).toBe(false);
  });

  it('tells no result from an undefined one, and takes promises', async () => {
    const store = new Store({});
    expect(await store.effect(() => EMPTY)().outcome).toEqual({ status: 'empty' });
    expect(await store.effect(async () => undefined)().outcome).toEqual({ status: 'done' });
  });

  it('applies a result that arrives during the one before it, after that one', () => {
    const onResult = (result) => {
      if (result === '1') request('a').answer('2');
      seen.push(result);
    };
    const [seen, { load, request }] = [[] as string[], logStore({ onResult })];
    load('a');
    request('a').emit('1');
    expect([seen, load.status().pending]).toEqual([['1', '2'], 0]);
  });

  it('adds no dependency to the computed that makes it', () => {
    const read = signal(0);
    const load = new Store({}).effect(() => of(read()), { key: read, onResult: read });
    const body = jest.fn(() => load());
    const caller = computed(body);
    caller();
    read.set(1);
    caller();
    expect(body).toHaveBeenCalledTimes(1);
  });

  it('takes times that are no whole milliseconds', () => {
    expect(() => logStore({ timeout: 0.5, retry: { delay: 0.5 } })).not.toThrow();
  });

  it.each([
    { strategy: 'parallel' },
    { concurrency: 0 },
    { maxPending: 0 },
    { timeout: -1 },
    { retry: -1 },
    { retry: { count: 1.5 } },
    { retry: { delay: -1 } },
  ])('is never made with the option %j', (options) => {
    expect(() => logStore(options as never)).toThrow(
      `SLUICE001: log.load: ${Object.keys(options)}`,
    );
  });
});

describe('a failure', () => {
  it('is reported once, at its place in the order, and the others go on', async () => {
    const onError = jest.fn((error, input) => `${error} ${input} ${store.snapshot.log}`);
    const { call, request, answer, store, errors } = logStore({ onError });
    const calls = call('a', 'b', 'c');
    request('b').emit('b');
    request('b').fail('404');
    answer('c');
    expect(onError).not.toHaveBeenCalled();
    answer('a');
    expect(onError.mock.results.map(({ value }) => value)).toEqual(['404 b ab']);
    expect([store.snapshot.log, errors]).toEqual(['abc', []]);
    expect(await calls[1].outcome).toEqual({ status: 'failed', error: '404' });
  });

  it.each(['run', 'key', 'optimistic', 'reduce', 'onResult'])(
    'in %s belongs to that call, under every strategy',
    async (place) => {
      for (const strategy of ['concatEager', 'concat', 'merge', 'switch', 'exhaust'] as const) {
        const { injector, errors } = owner();
        const check = (name, bad, value) => (name === place && bad ? explode() : value);
        const store = new Store({}, { injector });
        const load = store.effect((bad: boolean) => check('run', bad, bad ? of(1, 2) : of(1)), {
          strategy,
          key: (bad) => check('key', bad, 0),
          optimistic: (state, bad) => check('optimistic', bad, state),
          reduce: (state, _, bad) => check('reduce', bad, state),
          onResult: (_, bad) => check('onResult', bad, undefined),
        });
        expect(await statuses([load(true), load(false)])).toBe('failed done');
        expect([errors, load.status().pending, openSubscriptions(store)]).toEqual([[boom], 0, 0]);
      }
    },
  );

  it('in reduce stops the request, and drops its held results', () => {
    const reduce = jest.fn((state, result) => (result === 'bad' ? explode() : state));
    const { call, request, answer, errors } = logStore({ reduce });
    call('a', 'b');
    ['bad', 'good'].forEach((result) => request('b').emit(result));
    answer('a');
    expect([request('b').status, reduce.mock.calls.length, errors]).toEqual([
      'cancelled',
      2,
      [boom],
    ]);
  });

  it('in onError, in a teardown, or after a cancellation goes to ErrorHandler', async () => {
    const { injector, errors } = owner();
    const store = new Store({}, { injector });
    const failing = store.effect(() => Promise.reject('404'), { onError: explode });
    const untidy = store.effect(() => NEVER.pipe(finalize(explode)), { strategy: 'concat' });
    const quitting = store.effect(() => of(1), { onResult: () => (quitting.cancel(), explode()) });
    const calls = [failing(), untidy(), quitting()];
    untidy();
    calls[1].cancel();
    expect(await statuses(calls)).toBe('failed cancelled cancelled');
    expect([errors.length, openSubscriptions(store)]).toEqual([3, 1]);
    untidy.cancel();
  });

  it('comes at once beyond maxPending, and stops the feed that caused it', async () => {
    const { load, errors, open, answer } = logStore({ maxPending: 2, key: byLetter });
    const source = new Subject<string>();
    const feed = load.connect(source);
    ['a', 'b', 'c', 'd'].forEach((input) => source.next(input));
    expect([open(), feed.closed, errors.length]).toEqual(['a b', true, 1]);
    expect(String(errors[0])).toContain('SLUICE005: log.load: maxPending of 2 is reached');
    expect([load.status(), load.statusOf('c').value]).toEqual([
      { pending: 2, error: errors[0] },
      { pending: 0, error: errors[0] },
    ]);
    expect(await load('e').outcome).toEqual({ status: 'failed', error: errors[1] });
    answer('a');
    load('f');
    expect(open()).toBe('b f');
  });

  it('does not come for a call that takes the place of another', () => {
    const { call, open } = logStore({ maxPending: 1, strategy: 'switch' });
    call('a', 'b');
    expect(open()).toBe('b');
  });
});

describe('cancelling', () => {
  it('unsubscribes, aborts, and lets the calls behind go on', async () => {
    const { call, answer, signals, store, open } = logStore({ concurrency: 2 });
    const calls = call('a', 'b', 'c', 'd');
    answer('b');
    calls[0].cancel();
    calls[0].cancel();
    calls[1].cancel();
    expect([signals.get('a')?.aborted, store.snapshot.log, open()]).toEqual([true, 'b', 'c d']);
    expect(await statuses(calls.slice(0, 2))).toBe('cancelled done');
  });

  it('keeps a waiting call from starting, and a held result from being applied', async () => {
    const { call, answer, api, store } = logStore({ concurrency: 2, key: byLetter });
    const [, parked, held, , waiting] = call('a1', 'a2', 'b1', 'c1', 'd1');
    answer('b1');
    [parked, held, waiting].forEach(({ cancel }) => cancel());
    expect(await statuses([parked, held, waiting])).toBe('cancelled cancelled cancelled');
    answer('a1', 'c1');
    expect([api.calls.length, store.snapshot.log]).toEqual([3, 'a1c1']);
  });

  it('drops the rest of the held results, when done from onResult', () => {
    const { call, request, answer, store } = logStore({ onResult: (r) => r === '1' && b.cancel() });
    const [, b] = call('a', 'b');
    ['1', '2'].forEach((result) => request('b').emit(result));
    answer('a');
    expect(store.snapshot.log).toBe('a1');
  });

  it('all calls applies and starts none of them, in one change of status', () => {
    const { call, answer, api, load, logs, open } = logStore({ concurrency: 2, key: byLetter });
    call('a1', 'b1', 'c1', 'a2', 'd1');
    answer('b1');
    const status = record(load.status$).values;
    load.cancel();
    expect([logs, api.calls.length, status.map(({ pending }) => pending)]).toEqual([
      [''],
      3,
      [5, 0],
    ]);
    call('a3');
    expect(open()).toBe('a3');
  });

  it('all calls starts no older waiting one, when a teardown makes a new call', () => {
    const started: string[] = [];
    const load = new Store({}).effect(
      (input: string) => {
        started.push(input);
        return NEVER.pipe(finalize(() => input === 'b1' && load('c1')));
      },
      { concurrency: 2, key: byLetter },
    );
    ['a1', 'a2', 'b1'].forEach((input) => load(input));
    load.cancel();
    expect(started).toEqual(['a1', 'b1', 'c1']);
  });

  it('works from inside run', () => {
    let signal;
    const load = new Store({}).effect(
      (_, context) => ((signal = context.abortSignal), load.cancel(), NEVER),
    );
    load();
    expect([signal.aborted, load.status().pending]).toEqual([true, 0]);
  });

  it.each(['concatEager', 'merge', 'switch'] as const)(
    'stops an endless %s request',
    (strategy) => {
      const [store, source] = [new Store({ n: -1 }), endless()];
      const load = store.effect(() => source.values$, { strategy, reduce: (_, n) => ({ n }) });
      store.state$.pipe(take(4)).subscribe({ complete: load.cancel });
      load();
      expect(source.produced).toBe(3);
    },
  );
});

describe("at the store's end", () => {
  it('calls are cancelled, and later ones never start', async () => {
    const { call, answer, injector, api, load } = logStore({ concurrency: 1 });
    call('a');
    answer('a');
    const calls = call('b', 'c');
    const status = record(load.status$);
    injector.destroy();
    expect(await statuses([...calls, ...call('d')])).toBe('cancelled cancelled cancelled');
    expect([api.calls.length, status.values.at(-1)?.pending, status.completed]).toEqual([
      2,
      0,
      true,
    ]);
  });

  it('finishOnDestroy lets accepted calls reach the server, and reports their failures', async () => {
    const { call, answer, request, injector, store, errors } = logStore({
      strategy: 'concat',
      finishOnDestroy: true,
      optimistic: ({ log }) => ({ log: `${log}?` }),
    });
    const calls = call('a', 'b');
    injector.destroy();
    answer('a');
    request('b').fail(boom);
    expect(await statuses([...calls, ...call('c')])).toBe('done failed cancelled');
    expect([store.snapshot.log, errors]).toEqual(['', [boom]]);
  });
});

describe('what a call holds', () => {
  it('is a pending task, until its first result is applied or it ends', () => {
    const tasks = new Set<object>();
    const add = (task = {}) => (tasks.add(task), () => tasks.delete(task));
    const providers = [{ provide: PendingTasks, useValue: { add } }];
    const { call, request } = logStore({ concurrency: 2 }, providers as never);
    const [, , waiting] = call('a', 'b', 'c');
    request('b').emit('held');
    expect(tasks.size).toBe(3);
    request('a').emit('first');
    expect(tasks.size).toBe(2);
    waiting.cancel();
    request('a').fail(boom);
    expect(tasks.size).toBe(0);
  });

  it.each(['concatEager', 'switch', 'exhaust'] as const)(
    'is freed under %s once it has settled, while the store lives on',
    async (strategy) => {
      const store = new Store({ n: 0 });
      const load = store.effect((input: { reply? }) => input.reply ?? NEVER, {
        strategy,
        key: (input) => input,
        optimistic: ({ n }) => ({ n: n + 1 }),
      });
      const [refs, handle] = (() => {
        const result = {};
        const [done, cancelled] = [{ reply: of(result) }, {}];
        load(done);
        load({});
        const call = load(cancelled);
        call.cancel();
        const idle = () => of(1);
        store.effect(idle)();
        const targets = Object.entries({ result, done, cancelled, idle });
        return [Object.fromEntries(targets.map(([k, v]) => [k, new WeakRef(v)])), call] as const;
      })();
      expect(await survivors(refs)).toEqual([]);
      expect([await statuses([handle]), load.status().pending]).toEqual(['cancelled', 1]);
    },
  );
});
