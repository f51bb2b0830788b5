import { record } from 'ngx-sluice/testing';
import { NEVER, Subject } from 'rxjs';
import { survivors } from '../spec-support/garbage';
import { RequestCache } from './request-cache';
import { setUpCache } from './spec-support/set-up-cache';

const DAY = 86_400_000;

function keysOf(cache: RequestCache<string, string>) {
  const keys: string[] = [];
  cache.invalidate((key) => keys.push(key) < 0);
  return keys.sort();
}

describe('in time', () => {
  beforeEach(() => jest.useFakeTimers());
  afterEach(() => jest.useRealTimers());

  it.each([
    [undefined, 300_000],
    [30 * DAY, 30 * DAY],
  ])('with gcTime %s, drops an entry after %d ms and then keeps no timer', (gcTime, ms) => {
    const { cache } = setUpCache({ gcTime });
    cache.set('a', 'A');
    jest.advanceTimersByTime(ms - 1);
    expect([cache.size, jest.getTimerCount()]).toEqual([1, 1]);
    jest.advanceTimersByTime(1);
    expect([jest.getTimerCount(), cache.size]).toEqual([0, 0]);
  });

  it('keeps entries fresh for ever, with no timer, given Infinity', () => {
    const { cache } = setUpCache({ gcTime: Infinity, staleTime: Infinity, maxEntries: Infinity });
    cache.set('a', 'A');
    expect(jest.getTimerCount()).toBe(0);
    jest.advanceTimersByTime(3650 * DAY);
    expect(record(cache.get('a')).values).toEqual(['A']);
  });

  it('with gcTime 0, serves those who wait and keeps nothing', () => {
    const { cache, calls } = setUpCache({ gcTime: 0 });
    const readers = [record(cache.get('a')), record(cache.get('a'))];
    calls[0].answer('A');
    expect([readers.flatMap(({ values }) => values), cache.size]).toEqual([['A', 'A'], 0]);
  });

  it('counts from the last use, and never drops a watched entry', () => {
    const { cache } = setUpCache({ gcTime: 100 });
    for (const key of ['read', 'watched', 'unused']) cache.set(key, key);
    const watcher = record(cache.watch('watched'));
    jest.advanceTimersByTime(50);
    record(cache.get('read'));
    jest.advanceTimersByTime(50);
    expect(keysOf(cache)).toEqual(['read', 'watched']);
    jest.advanceTimersByTime(1000);
    watcher.stop();
    jest.advanceTimersByTime(99);
    expect(keysOf(cache)).toEqual(['watched']);
    jest.advanceTimersByTime(1);
    expect(keysOf(cache)).toEqual([]);
  });

  it('serves no expired entry when its timer is late', () => {
    const { cache } = setUpCache({ gcTime: 100 });
    cache.set('a', 'A');
    jest.setSystemTime(Date.now() + 100);
    expect(record(cache.get('a')).values).toEqual([]);
  });

  it.each(['clear', 'destroy'] as const)(
    'keeps one timer for many entries, and none after %s',
    (end) => {
      const { cache } = setUpCache();
      for (const key of 'abc') cache.set(key, key);
      expect(jest.getTimerCount()).toBe(1);
      cache[end]();
      expect([jest.getTimerCount(), cache.size]).toEqual([0, 0]);
    },
  );
});

describe('in number', () => {
  it('drops the least recently used first', () => {
    const { cache } = setUpCache({ maxEntries: 3 });
    for (const key of 'abc') cache.set(key, key);
    record(cache.get('a'));
    cache.set('d', 'd');
    expect(keysOf(cache)).toEqual(['a', 'c', 'd']);
  });

  it('goes over the limit only for entries in use', () => {
    const { cache, calls } = setUpCache({ maxEntries: 1 });
    const watchers = [...'abc'].map((key) => record(cache.watch(key)));
    calls.forEach((call) => call.answer('value'));
    expect(cache.size).toBe(3);
    watchers.forEach((watcher) => watcher.stop());
    expect(keysOf(cache)).toEqual(['c']);
  });

  it('holds 1,000 by default', () => {
    const { cache } = setUpCache();
    for (let key = 0; key < 1500; key++) cache.set(String(key), 'value');
    expect(cache.size).toBe(1000);
  });
});

describe('in memory', () => {
  it('frees an expired value without being touched again', async () => {
    const cache = new RequestCache<string, object>(() => NEVER, { gcTime: 1 });
    const value = new WeakRef({});
    cache.set('a', value.deref() as object);
    await new Promise((resolve) => setTimeout(resolve, 10));
    expect(await survivors({ value })).toEqual([]);
    expect(cache.size).toBe(0);
  });

  it('frees evicted and replaced values, past errors, and users who have left', async () => {
    let response$ = new Subject<object>();
    const cache = new RequestCache<string, object>(() => response$, { maxEntries: 1 });
    const refs: Record<string, WeakRef<object>> = {};
    const track = <T extends object>(name: string, target: T) => {
      refs[name] = new WeakRef(target);
      return target;
    };
    (() => {
      cache.set('other', track('evicted', {}));
      cache.set('a', track('replaced', {}));
      cache.set('a', track('current', {}));
      cache.get('a').subscribe(track('reader', () => undefined));
      const watcher = cache.watch('a').subscribe(track('watcher', () => undefined));
      cache.invalidate('a');
      response$.error(track('error', {}));
      watcher.unsubscribe();
      response$ = new Subject();
    })();
    expect(await survivors(refs)).toEqual(['current']);
    expect(cache.size).toBe(1);
  });
});
