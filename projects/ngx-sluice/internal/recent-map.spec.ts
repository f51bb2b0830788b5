import { RecentMap } from './recent-map';

it('remembers at least 10,000 entries, and not for ever', () => {
  const map = new RecentMap<number, true>();
  const fill = (from: number, to: number) => {
    for (let n = from; n < to; n++) map.set(n, true);
    return [0, 9999, -1].map((key) => !!map.get(key));
  };
  expect(fill(0, 19_999)).toEqual([true, true, false]);
  map.delete(0);
  expect(map.get(0)).toBeUndefined();
  expect(fill(19_999, 20_000)).toEqual([false, false, false]);
});
