import { computed, signal } from '@angular/core';
import { controlledRequests, record } from 'ngx-sluice/testing';
import {
  BehaviorSubject,
  EMPTY,
  firstValueFrom,
  generate,
  Observable,
  of,
  repeat,
  retry,
  Subject,
  take,
  tap,
} from 'rxjs';
import { RequestCache } from './request-cache';
import { failed, idle, loading, setUpCache } from './spec-support/set-up-cache';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

describe('get', () => {
  it('is lazy, and gives one value and then completes', () => {
    const { cache, calls } = setUpCache();
    const order$ = cache.get('a');
    expect([calls.length, cache.size]).toEqual([0, 0]);

    const order = record(order$);
    calls[0].answer('A');
    expect(calls.map(({ input }) => input)).toEqual(['a']);
    expect(order).toMatchObject({ values: ['A'], completed: true });
  });

  it('shares one request among simultaneous readers, and does not abort it once answered', async () => {
    const { cache, calls, signals } = setUpCache();
    const readers = [record(cache.get('a')), record(cache.get('a'))];
    calls[0].answer('A');
    await jest.advanceTimersByTimeAsync(0);
    expect(readers.map(({ values }) => values)).toEqual([['A'], ['A']]);
    expect(signals.map(({ aborted }) => aborted)).toEqual([false]);
  });

  it('aborts the request when the last one leaves, and keeps nothing', () => {
    const { cache, calls, signals } = setUpCache();
    const [reader, watcher] = [record(cache.get('a')), record(cache.watch('a'))];
    reader.stop();
    expect([calls[0].status, signals[0].aborted]).toEqual(['open', false]);
    watcher.stop();
    expect([calls[0].status, signals[0].aborted, cache.size]).toEqual(['cancelled', true, 0]);
  });

  it('is filled by a take(1) reader, for readers and watchers alike', () => {
    const { cache, calls } = setUpCache();
    record(cache.get('a').pipe(take(1)));
    calls[0].answer('A');
    expect(record(cache.get('a')).values).toEqual(['A']);
    expect(record(cache.watch('a')).values).toEqual([idle('A')]);
    expect(calls).toHaveLength(1);
  });

  it.each([
    [undefined, 60_000],
    [10, 10],
  ])('with staleTime %s, asks again after %d ms and gives no stale value', (staleTime, ms) => {
    const { cache, calls, fill } = setUpCache({ staleTime });
    fill('a', 'old');
    jest.advanceTimersByTime(ms - 1);
    expect(record(cache.get('a')).values).toEqual(['old']);
    jest.advanceTimersByTime(1);
    const reader = record(cache.get('a'));
    calls[1].answer('new');
    expect(reader.values).toEqual(['new']);
  });

  it('gives an error to every reader, and does not cache it', () => {
    const { cache, calls } = setUpCache();
    const readers = [record(cache.get('a')), record(cache.get('a'))];
    calls[0].fail('down');
    expect([...readers.map(({ error }) => error), cache.size]).toEqual(['down', 'down', 0]);
    const later = record(cache.get('a'));
    calls[1].answer('A');
    expect(later.values).toEqual(['A']);
  });

  it('treats a throwing fetch as a failed request', () => {
    const cache = new RequestCache(() => {
      throw 'broken';
    });
    expect(record(cache.get('a')).error).toBe('broken');
    expect(record(cache.watch('a')).values.at(-1)).toEqual(failed(undefined, 'broken'));
  });

  it('completes without a value if the source does', () => {
    const cache = new RequestCache(() => EMPTY);
    expect(record(cache.get('a'))).toMatchObject({ values: [], completed: true });
    expect(cache.size).toBe(0);
    expect(record(cache.watch('a')).values).toEqual([loading(), idle()]);
  });

  it.each([undefined, null, 0])('caches %s', (value) => {
    const fetch = jest.fn(() => of(value));
    const cache = new RequestCache(fetch);
    expect([record(cache.get(1)).values, record(cache.get(1)).values]).toStrictEqual([
      [value],
      [value],
    ]);
    expect(fetch).toHaveBeenCalledTimes(1);
  });

  it('takes a promise, and ignores the rejection that its abort causes', async () => {
    const cache = new RequestCache(
      (key, { abortSignal }) =>
        new Promise((resolve, reject) => {
          abortSignal.addEventListener('abort', reject);
          setTimeout(resolve, 10, key);
        }),
    );
    const value = firstValueFrom(cache.get('a'));
    cache.invalidate('a');
    await jest.advanceTimersByTimeAsync(10);
    expect(await value).toBe('a');
  });
});

describe('watch', () => {
  it('keeps the old value while it reloads, and after a failure', () => {
    const { cache, calls } = setUpCache();
    const watcher = record(cache.watch('a'));
    calls[0].answer('one');
    cache.invalidate('a');
    calls[1].fail('down');
    cache.invalidate('a');
    calls[2].answer('two');
    expect(watcher.values).toEqual([
      loading(),
      idle('one'),
      loading('one'),
      failed('one', 'down'),
      loading('one'),
      idle('two'),
    ]);
    expect(watcher).toMatchObject({ completed: false, error: undefined });
  });

  it('shows a stale value while it asks for a fresh one', () => {
    const { cache, calls, fill } = setUpCache({ staleTime: 0 });
    fill('a', 'old');
    const watcher = record(cache.watch('a'));
    calls[1].answer('new');
    expect(watcher.values).toEqual([loading('old'), idle('new')]);
  });

  it('tries again for a watcher who comes after a failure', () => {
    const { cache, calls } = setUpCache();
    const first = record(cache.watch('a'));
    calls[0].fail('down');
    const second = record(cache.watch('a'));
    calls[1].answer('A');
    expect(second.values).toEqual([loading(), idle('A')]);
    expect(first.values.slice(2)).toEqual(second.values);
  });

  it('follows an endless source again for a watcher who comes after all have left', () => {
    const live$ = new Subject<string>();
    const cache = new RequestCache(() => live$);
    const first = record(cache.watch('a'));
    live$.next('one');
    live$.next('two');
    first.stop();
    expect(first.values).toEqual([loading(), idle('one'), idle('two')]);
    expect(live$.observed).toBe(false);

    const second = record(cache.watch('a'));
    live$.next('three');
    expect(second).toMatchObject({ values: [idle('two'), idle('three')], completed: false });
  });

  it('follows an endless source that a reader opened and left', async () => {
    const { cache, calls, signals } = setUpCache();
    record(cache.get('a'));
    calls[0].emit('one');
    await Promise.resolve();
    expect([calls[0].status, signals[0].aborted]).toEqual(['cancelled', true]);

    const watcher = record(cache.watch('a'));
    calls[1].emit('two');
    expect(watcher.values).toEqual([idle('one'), idle('two')]);
  });

  it('counts the value of an open stream as fresh, however old', () => {
    const { cache, calls } = setUpCache({ staleTime: 0 });
    record(cache.watch('a'));
    calls[0].emit('A');
    expect([record(cache.get('a')).values, calls.length]).toEqual([['A'], 1]);
  });
});

describe('invalidate, set and clear', () => {
  it('gives the readers of an invalidated request the newer answer', () => {
    const { cache, calls, signals } = setUpCache();
    const reader = record(cache.get('a'));
    cache.invalidate('a');
    calls[0].answer('old');
    calls[1].answer('new');
    expect([reader.values, record(cache.get('a')).values]).toEqual([['new'], ['new']]);
    expect(signals.map(({ aborted }) => aborted)).toEqual([true, false]);
  });

  it('gives the readers of an earlier request the value that was set, and aborts it', () => {
    const { cache, calls } = setUpCache();
    const reader = record(cache.get('a'));
    cache.set('a', 'set');
    expect(reader).toMatchObject({ values: ['set'], completed: true });
    expect(calls[0].status).toBe('cancelled');
  });

  it.each(['answer', 'fail'] as const)(
    'hides an earlier request’s %s from watchers after a set',
    (reply) => {
      const { cache, calls } = setUpCache();
      const watcher = record(cache.watch('a'));
      cache.set('a', 'set');
      calls[0][reply]('old');
      expect(watcher.values).toEqual([loading(), idle('set')]);
      expect(record(cache.get('a')).values).toEqual(['set']);
    },
  );

  it.each(['get', 'watch'] as const)(
    'lets %s replace a superseded request once the set value is stale',
    (method) => {
      const { cache, calls } = setUpCache({ staleTime: 0 });
      const watcher = record(cache.watch('a'));
      cache.set('a', 'set');
      record<unknown>(cache[method]('a'));
      calls[1].answer('new');
      expect([calls[0].status, watcher.values.at(-1)]).toEqual(['cancelled', idle('new')]);
    },
  );

  it('goes on following a stream after a set', () => {
    const { cache, calls } = setUpCache();
    const watcher = record(cache.watch('a'));
    cache.set('a', 'set');
    calls[0].emit('from before the set');
    calls[0].emit('live');
    cache.set('a', 'set again');
    calls[0].emit('live again');
    expect(watcher.values.slice(1)).toEqual(['set', 'live', 'set again', 'live again'].map(idle));
  });

  it('invalidates by predicate, and asks at once only for keys in use', () => {
    const { cache, calls, fill } = setUpCache();
    for (const key of ['a1', 'a2', 'b1']) fill(key, 'old');
    record(cache.watch('a1'));
    cache.invalidate((key) => key.startsWith('a'));
    cache.invalidate('unknown');
    expect(calls.slice(3).map(({ input }) => input)).toEqual(['a1']);
    expect(record(cache.watch('a2')).values).toEqual([loading('old')]);
    expect(record(cache.watch('b1')).values).toEqual([idle('old')]);
    expect(cache.size).toBe(3);
  });

  it('changes nothing if the predicate throws', () => {
    const { cache } = setUpCache();
    cache.set('a', 'A');
    cache.set('b', 'B');
    expect(() => cache.invalidate((key) => key === 'a' || JSON.parse(key))).toThrow(SyntaxError);
    expect(record(cache.get('a')).values).toEqual(['A']);
  });

  it('forgets every value on clear, and reloads what is watched', () => {
    const { cache, calls } = setUpCache();
    cache.set('idle', 'I');
    cache.set('watched', 'old');
    const watcher = record(cache.watch('watched'));
    cache.clear();
    calls[0].answer('new');
    expect(watcher.values).toEqual([idle('old'), loading(), idle('new')]);
    expect(cache.size).toBe(1);
  });
});

describe('synchronous and endless sources', () => {
  function endless() {
    const produced: number[] = [];
    const source$ = generate({
      initialState: 0,
      condition: (n) => n < 1000,
      iterate: (n) => n + 1,
    });
    return { produced, cache: new RequestCache(() => source$.pipe(tap((n) => produced.push(n)))) };
  }

  it('stops a producer at the value which shows that it did not complete for a reader', () => {
    const { cache, produced } = endless();
    expect(record(cache.get('a')).values).toEqual([0]);
    expect(produced).toEqual([0, 1]);
  });

  it('stops a producer as soon as its watcher leaves', () => {
    const { cache, produced } = endless();
    expect(record(cache.watch('a').pipe(take(4))).values).toEqual([
      loading(),
      ...[0, 1, 2].map(idle),
    ]);
    expect(produced).toEqual([0, 1, 2]);
  });

  it('starts nothing for a watcher who leaves at its first state', () => {
    const { cache, produced } = endless();
    record(cache.watch('a').pipe(take(1)));
    expect([produced, cache.size]).toEqual([[], 0]);
  });

  it('lets go of a replaying stream before the reader’s subscribe returns', () => {
    const live$ = new BehaviorSubject('A');
    expect(record(new RequestCache(() => live$).get('a')).values).toEqual(['A']);
    expect(live$.observed).toBe(false);
  });
});

describe('re-entry', () => {
  it('makes a new request for a reader that retries', () => {
    const { cache, calls } = setUpCache();
    const reader = record(cache.get('a').pipe(retry(1)));
    calls[0].fail('down');
    calls[1].answer('A');
    expect(reader).toMatchObject({ values: ['A'], completed: true });
  });

  it('makes a new request for a reader that repeats, when nothing stays fresh', () => {
    const { cache, calls } = setUpCache({ staleTime: 0 });
    const poller = record(cache.get('a').pipe(repeat(2)));
    const other = record(cache.get('a'));
    calls[0].answer('one');
    calls[1].answer('two');
    expect([poller.values, other.values]).toEqual([['one', 'two'], ['one']]);
  });

  it('makes the other readers wait when one invalidates', () => {
    const { cache, calls } = setUpCache();
    cache.get('a').subscribe(() => cache.invalidate('a'));
    const other = record(cache.get('a'));
    calls[0].answer('old');
    calls[1].answer('new');
    expect(other.values).toEqual(['new']);
  });

  it('gives no watcher an older state after one has set a newer', () => {
    const { cache, calls } = setUpCache();
    cache.watch('a').subscribe(({ value }) => value === 'old' && cache.set('a', 'new'));
    const [watcher, reader] = [record(cache.watch('a')), record(cache.get('a'))];
    calls[0].answer('old');
    expect([watcher.values, reader.values]).toEqual([[loading(), idle('new')], ['new']]);
  });

  it('makes all matching keys stale before a watcher hears', () => {
    const { cache } = setUpCache();
    const seen: string[] = [];
    cache.set('a', 'old');
    cache.set('b', 'old');
    cache
      .watch('a')
      .subscribe((state) => state.loading && cache.get('b').subscribe((b) => seen.push(b)));
    cache.invalidate(() => true);
    cache.set('b', 'new');
    expect(seen).toEqual(['new']);
  });

  it('lets fetch use the cache, even for its own key', () => {
    const api = controlledRequests<string, string>();
    const cache = new RequestCache((key: string): Observable<string> => {
      if (key === 'alias') return cache.get('real');
      cache.set(key, 'set');
      return api(key);
    });
    expect(record(cache.get('alias')).values).toEqual(['set']);
    expect(api.open).toEqual([]);
  });

  it('adds no dependency to a computed that uses it', () => {
    const token = signal('one');
    const cache = new RequestCache(() => of(token()));
    const use = jest.fn(() => {
      cache.watch('a').subscribe(() => token());
      cache.invalidate('a');
      cache.set('a', 'set');
    });
    const user = computed(use);
    user();
    token.set('two');
    user();
    expect(use).toHaveBeenCalledTimes(1);
  });
});

describe('bad arguments', () => {
  it.each([
    ['staleTime', -1],
    ['staleTime', NaN],
    ['gcTime', -1],
    ['maxEntries', 0],
    ['maxEntries', 1.5],
  ])('refuses %s: %d by name', (option, value) => {
    expect(() => setUpCache({ [option]: value })).toThrow(
      new RegExp(`SLUICE001.*RequestCache.*${option}`),
    );
  });

  it('refuses an observable in place of the fetch function', () => {
    expect(() => new RequestCache(of(1) as never)).toThrow(/SLUICE007.*fetch/);
  });
});
