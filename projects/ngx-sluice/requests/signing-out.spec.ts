import { record } from 'ngx-sluice/testing';
import { idle, loading, setUpCache } from './spec-support/set-up-cache';

function signedOut() {
  const setUp = setUpCache();
  const { cache, calls } = setUp;
  const header = record(cache.watch('me'));
  calls[0].answer('ann');
  const reader = record(cache.get('orders'));
  cache.clear({ reload: false });
  return { ...setUp, header, reader };
}

it('forgets and aborts, and sends nothing', () => {
  const { calls, signals, header, reader } = signedOut();
  calls[1].answer('of ann');
  expect(header.values).toEqual([loading(), idle('ann'), idle()]);
  expect(reader).toMatchObject({ values: [], completed: true });
  expect([calls.length, signals[1].aborted]).toEqual([2, true]);
});

it.each([
  ['a new watcher', (cache) => cache.watch('me').subscribe()],
  ['a new reader', (cache) => cache.get('me').subscribe()],
  ['invalidate', (cache) => cache.invalidate(() => true)],
  ['a plain clear', (cache) => cache.clear()],
])('loads again for %s', (_, wake) => {
  const { cache, calls, header } = signedOut();
  wake(cache);
  calls[2].answer('bob');
  expect([calls.length, header.values.at(-1)]).toEqual([3, idle('bob')]);
});

it('refuses a reload that is no boolean, and then forgets nothing', () => {
  const { cache, fill } = setUpCache();
  fill('me', 'ann');
  expect(() => cache.clear({ reload: 'no' as never })).toThrow(/SLUICE001.*reload/);
  expect(cache.size).toBe(1);
});
