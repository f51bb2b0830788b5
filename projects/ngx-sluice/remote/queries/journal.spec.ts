import { createJournal } from './journal';

/** A journal with an entry at each time from 1 to `count`. */
function journalOf(count: number, neededSince: number) {
  const journal = createJournal(() => neededSince);
  for (let at = 1; at <= count; at++) journal.add({ kind: 'update', id: 1, at });
  return { journal, times: (since = 0) => journal.since(since).map(({ at }) => at) };
}

it('gives the entries after a time', () => {
  expect(journalOf(4, 0).times(2)).toEqual([3, 4]);
});

it('does not count a read or a pending change as a change of the server', () => {
  const { journal } = journalOf(1, 0);
  journal.add({ kind: 'pending', id: 1, at: 2 });
  journal.add({ kind: 'read', id: 1, at: 3 });
  expect(journal.changedAt).toBe(1);
});

it.each([
  ['just what a result has yet to read', 510, 510, [511, 512]],
  ['nothing if there is no result', Infinity, 512, []],
])('keeps %s', (_, neededSince, trimmedAt, kept) => {
  const { journal, times } = journalOf(512, neededSince);
  expect([journal.trimmedAt, times()]).toEqual([trimmedAt, kept]);
});

it('keeps at most 20,000 entries for a result that nobody looks at', () => {
  const { journal, times } = journalOf(512 * 50, 0);
  expect(times()).toHaveLength(19_999);
  expect(times()[0]).toBe(journal.trimmedAt + 1);
});

it('is empty after a reset, and says up to when', () => {
  const { journal, times } = journalOf(3, 0);
  journal.clear();
  expect([journal.trimmedAt, times()]).toEqual([3, []]);
});
