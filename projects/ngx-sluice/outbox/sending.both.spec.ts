import { HttpErrorResponse, HttpHeaders } from '@angular/common/http';
import { ApplicationRef, NgZone, signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { resetStore } from 'ngx-sluice';
import { record } from 'ngx-sluice/testing';
import { TimeoutError } from 'rxjs';
import { boom, explode } from '../spec-support/owner';
import { useBrowser } from './spec-support/browser';
import { openTab } from './spec-support/open-tab';

const browser = useBrowser();
const { settle, entries } = browser;
const status = (status: number, headers = {}) =>
  new HttpErrorResponse({ status, headers: new HttpHeaders(headers) });

async function failingOnce(error: unknown, options = {}) {
  const tab = TestBed.inject(NgZone).run(() => openTab(options));
  TestBed.inject(NgZone).run(() => tab.update('x', { a: 1 }));
  await settle();
  tab.refuse('update x', error);
  await settle();
  return tab;
}

describe('a failed attempt', () => {
  it.each([
    ['status 0', status(0), 'pending'],
    ['a 503', status(503), 'pending'],
    ['a timeout', new TimeoutError(), 'pending'],
    ["fetch's network error", new TypeError('Failed to fetch'), 'pending'],
    ["Firefox's", new TypeError('NetworkError when attempting to fetch resource.'), 'pending'],
    ['a body that broke off', new TypeError('network error'), 'pending'],
    ["an application's own words", new Error('Failed to fetch the order'), 'failed'],
    ['a 401', status(401), 'paused'],
    ['a 500', status(500), 'failed'],
    ['a bug', new TypeError('x is not a function'), 'failed'],
  ])('with %s is retried, pauses or fails', async (_, error, state) => {
    const tab = await failingOnce(error);
    await settle(500);
    expect([tab.queue(), tab.api.calls.length]).toEqual([
      `update x ${state}`,
      state === 'pending' ? 2 : 1,
    ]);
    expect(tab.errors).toEqual(state === 'failed' ? [error] : []);
  });

  it.each([
    [() => 'retry', 'pending', []],
    [() => undefined, 'failed', [409]],
    [explode, 'failed', [undefined, 409]],
  ])('goes by classify: %#', async (classify, state, reported) => {
    const tab = await failingOnce(status(409), { classify });
    expect([tab.queue(), tab.errors.map((error) => error!['status'])]).toEqual([
      `update x ${state}`,
      reported,
    ]);
  });

  it.each([
    ['pause', 'paused'],
    ['fail', 'failed'],
    ['later', 'pending'],
  ])('with a 503 is overruled by %p, if that is a verdict', async (verdict, state) => {
    const tab = await failingOnce(status(503), { classify: () => verdict });
    expect(tab.queue()).toBe(`update x ${state}`);
  });

  it('fails with null for an error', async () => {
    expect((await failingOnce(null)).queue$.value).toMatchObject([
      { state: 'failed', error: null },
    ]);
  });

  it('is never retried without a break, but at resume', async () => {
    const tab = await failingOnce(status(503, { 'Retry-After': '0' }));
    await settle(99);
    expect(tab.open()).toBe('');
    tab.resume();
    await settle();
    expect(tab.open()).toBe('update x');
  });

  it('is retried for ever while offline, at most 30 s apart, and at once when online', async () => {
    browser.setOnline(false);
    const tab = await failingOnce(boom);
    tab.update('x', { a: 2 });
    for (let round = 0; round < 9; round++) {
      await settle(30_000);
      tab.refuse('update x', boom);
    }
    browser.setOnline(true);
    ['online', 'focus', 'online'].forEach((type) => window.dispatchEvent(new Event(type)));
    await settle();
    expect([tab.open(), tab.api.calls.length, tab.errors]).toEqual(['update x', 11, []]);
    expect(new Set(tab.api.calls.map(({ input }) => input.key)).size).toBe(1);
  });

  it('waits for Retry-After, without keeping the application unstable', async () => {
    const tab = await failingOnce(status(429, { 'Retry-After': '60' }));
    const stable = record(TestBed.inject(ApplicationRef).whenStable());
    await settle(59_000);
    expect([tab.api.calls.length, stable.completed]).toEqual([1, true]);
    await settle(1000);
    expect(tab.api.calls).toHaveLength(2);
  });

  it('does not replay an expired token, and goes on at resume', async () => {
    const tab = await failingOnce(status(401));
    tab.update('y', { a: 1 });
    window.dispatchEvent(new Event('online'));
    await settle(100_000);
    expect([tab.sent(), tab.paused$.value, tab.shown()]).toEqual(['update x', true, 'x:1:0 y:1:0']);

    tab.resume();
    await settle();
    tab.resume();
    tab.refuse('update y', status(401));
    await settle();
    expect([tab.open(), tab.paused$.value]).toEqual(['update x, update y', false]);
    tab.refuse('update y', status(401));
    await settle();
    expect([tab.open(), tab.paused$.value]).toEqual(['update x', true]);
  });
});

describe('owners', () => {
  it("never shows or sends the last one's work, which waits for them", async () => {
    const owner = signal<string | null>('ann');
    const tab = await failingOnce(status(503), { owner });
    const { outcome } = tab.update('y', { a: 'of ann' });
    owner.set('bob');
    await settle(1000);
    TestBed.tick();
    tab.remove('y');
    await settle();
    expect([tab.shown(), tab.sent(), await outcome]).toEqual([
      'x',
      'update x, remove y',
      { status: 'queued' },
    ]);

    owner.set('ann');
    TestBed.tick();
    await settle();
    expect([tab.shown(), tab.open()]).toEqual(['x:1:0 y:of ann:0', 'update x, update y']);
  });

  it.each([null, 7])('fails a change under %p, and gives it to nobody', async (nobody) => {
    const owner = signal<string | null>(nobody as never);
    const tab = openTab({ owner });
    const { outcome, stored } = tab.update('x', { a: 1 });
    await tab.ready;
    expect([await outcome, await stored]).toMatchObject([{ error: { code: 'SLUICE102' } }, false]);

    const [failed] = tab.queue$.value;
    owner.set('bob');
    failed.retry();
    await settle();
    expect([tab.queue(), tab.sent(), await entries()]).toEqual(['', '', []]);
  });

  it.each(['resume', 'a new owner', 'a new change'])(
    'shows and sends nothing after a reset, and says so, until %s',
    async (wake) => {
      const owner = signal<string | null>('ann');
      const tab = await failingOnce(status(503), { owner });
      resetStore(tab.store);
      TestBed.tick();
      await settle(5000);
      expect([tab.shown(), tab.queue(), tab.sent(), tab.paused$.value]).toEqual([
        'x y',
        '',
        'update x',
        true,
      ]);

      if (wake === 'resume') tab.resume();
      if (wake === 'a new change') tab.update('x', { b: 1 });
      for (const next of wake === 'a new owner' ? [null, 'ann'] : []) {
        owner.set(next);
        TestBed.tick();
      }
      await settle();
      expect([tab.shown(), tab.request('update x').input.body, tab.paused$.value]).toEqual([
        wake === 'a new change' ? 'x:1:1 y' : 'x:1:0 y',
        { a: 1 },
        false,
      ]);
    },
  );
});

it("leaves the collection's retry option to loads", async () => {
  const tab = openTab({}, { retry: 1 });
  tab.remove('y');
  tab.load();
  await settle();
  tab.refuse('remove y');
  tab.pages.calls[0].fail(boom);
  expect([tab.queue(), tab.pages.calls.length]).toEqual(['remove y failed', 2]);
});
