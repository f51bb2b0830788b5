import { ApplicationRef, NgZone, PLATFORM_ID } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { record } from 'ngx-sluice/testing';
import { of } from 'rxjs';
import { boom, owner } from '../spec-support/owner';
import { RequestCache } from './request-cache';
import { failed, idle, setUpCache } from './spec-support/set-up-cache';

function show(visibilityState: 'visible' | 'hidden') {
  Object.defineProperty(document, 'visibilityState', {
    value: visibilityState,
    configurable: true,
  });
  document.dispatchEvent(new Event('visibilitychange'));
}
const fire = (type: string) => window.dispatchEvent(new Event(type));

function watching(options: object, providers = []) {
  const { injector } = owner(providers);
  const setUp = setUpCache({ injector, ...options });
  const watcher = record(setUp.cache.watch('a'));
  setUp.calls[0].answer('first');
  return {
    ...setUp,
    watcher,
    injector,
    keys: () => setUp.calls.map(({ input }) => input).join(''),
  };
}

describe('on a fake clock', () => {
  beforeEach(() => jest.useFakeTimers());
  afterEach(() => {
    show('visible');
    jest.useRealTimers();
  });

  it.each([
    ['refetchOnFocus', 'focus', 'online'],
    ['refetchOnReconnect', 'online', 'focus'],
  ])('%s reloads the watched keys that are stale, once', (option, event, otherEvent) => {
    const { cache, calls, fill, keys } = watching({ [option]: true, staleTime: 100 });
    fill('u', 'unwatched');
    jest.advanceTimersByTime(100);
    cache.watch('f').subscribe();
    calls[2].answer('fresh');
    fire(otherEvent);
    expect(keys()).toBe('auf');
    fire(event);
    fire(event);
    expect(keys()).toBe('aufa');
  });

  it('takes the two events of one return for one, even if answers come at once', () => {
    const fetch = jest.fn(() => of(1));
    const options = { refetchOnFocus: true, staleTime: 0, injector: owner().injector };
    new RequestCache(fetch, options).watch('a').subscribe();
    for (const count of [2, 3]) {
      show('hidden');
      show('visible');
      fire('focus');
      expect(fetch).toHaveBeenCalledTimes(count);
    }
  });

  it('polls from the end of each request, through failures, and rests while hidden', () => {
    const { calls, watcher } = watching({ refetchEvery: 100 });
    jest.advanceTimersByTime(1000);
    calls[1].fail(boom);
    jest.advanceTimersByTime(99);
    expect([calls.length, watcher.values.at(-1)]).toEqual([2, failed('first', boom)]);

    show('hidden');
    jest.advanceTimersByTime(1000);
    expect(calls).toHaveLength(2);
    show('visible');
    calls[2].answer('later');
    expect(watcher.values.at(-1)).toEqual(idle('later'));
  });

  const everything = { refetchEvery: 100, refetchOnFocus: true, refetchOnReconnect: true };
  it.each([
    ['the last watcher has left', [], ({ watcher }) => watcher.stop()],
    ['the owner has ended', [], ({ injector }) => injector.destroy()],
    ['a sign-out', [], ({ cache }) => cache.clear({ reload: false })],
    ['a server render', [{ provide: PLATFORM_ID, useValue: 'server' }], () => undefined],
  ])('sends nothing after %s', (_, providers, end) => {
    const setUp = watching({ ...everything, staleTime: 0, gcTime: 0 }, providers as never);
    end(setUp);
    jest.advanceTimersByTime(1000);
    ['focus', 'online'].forEach(fire);
    expect([setUp.keys(), jest.getTimerCount()]).toEqual(['a', 0]);
  });

  it('polls again once a signed-out cache is invalidated', () => {
    const { cache, calls } = watching({ refetchEvery: 100 });
    cache.clear({ reload: false });
    jest.advanceTimersByTime(500);
    cache.invalidate('a');
    calls[1].answer('next');
    jest.advanceTimersByTime(100);
    expect(calls).toHaveLength(3);
  });
});

it('does not keep the application unstable', async () => {
  const { calls } = TestBed.inject(NgZone).run(() => watching({ refetchEvery: 600_000 }));
  await TestBed.inject(ApplicationRef).whenStable();
  expect(calls).toHaveLength(1);
});

it.each([{ refetchEvery: 0 }, { refetchOnFocus: 'yes' }, { refetchOnReconnect: 1 }])(
  'names the bad option in %p',
  (options) => {
    expect(() => setUpCache(options as never)).toThrow(`RequestCache: ${Object.keys(options)}`);
  },
);
