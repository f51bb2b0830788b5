import {
  isLater,
  isProvenAfter,
  isSameStamp,
  isStamp,
  justAfter,
  NO_TAB,
  type Stamp,
} from './stamp';

afterEach(() => jest.useRealTimers());

it('orders stamps by time, then by tab, after none', () => {
  const rising: (Stamp | undefined)[] = [undefined, [1, 'b'], [2, 'a'], [2, 'b']];
  rising.forEach((stamp, at) => {
    expect(rising.map((other) => isLater(stamp, other))).toEqual(rising.map((_, i) => at > i));
    expect(rising.map((other) => isSameStamp(stamp, other))).toEqual(
      rising.map((_, i) => at === i && at > 0),
    );
  });
});

it('knows a stamp from other data', () => {
  const values = [[1, 'a'], { 0: 1, 1: 'a' }, ['1', 'a'], [1, 1], null];
  expect(values.filter(isStamp)).toEqual([[1, 'a']]);
});

it('takes only a later millisecond that has come for proof', () => {
  jest.useFakeTimers({ now: 20 });
  const times = [10, 10.5, 11, 20.5, 21];
  expect(times.filter((time) => isProvenAfter([time, 'a'], 10))).toEqual([11, 20.5]);
  expect([isProvenAfter([15, NO_TAB], 10), justAfter(3, 5, 4)]).toEqual([false, 5 + 1 / 1024]);
});
