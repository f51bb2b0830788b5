import type { EntryMap } from '../text/entry';
import { Replica } from './replica';

beforeEach(() => jest.useFakeTimers({ now: 100 }));

/** Entries from the time of each key's write by another tab, or `null` where it has no stamp. */
const written = (times: Record<string, number | null>): EntryMap =>
  new Map(
    Object.entries(times).map(([key, time]) => [
      key,
      { value: 'theirs', omitted: [], stamp: time === null ? undefined : [time, 'other'] },
    ]),
  );
const keysOf = (entries: EntryMap) => [...entries.keys()].join('');
const unsavedIn = (replica: Replica) => keysOf(replica.changesOver(replica.held));
const timeOf = (replica: Replica, key: string) => replica.held.get(key)!.stamp![0];
const restore = (replica: Replica, stored: EntryMap) =>
  replica.restore(stored, Object.fromEntries([...stored.keys()].map((key) => [key, 'theirs'])))
    .keys;

function having(keys: string, options = {}) {
  const replica = new Replica({}, options);
  replica.write(Object.fromEntries([...keys].map((key) => [key, 'mine'])), [...keys]);
  return replica;
}

it('gives up a change only for a write that is proven later, and else stamps it again', () => {
  const replica = having('abcde');
  jest.setSystemTime(200);
  replica.compareWith(written({ a: 50, b: 100.5, c: 150, d: 300, e: null }));
  expect([unsavedIn(replica), ...[...'abd'].map((key) => timeOf(replica, key))]).toEqual([
    'abde',
    100,
    100.5 + 1 / 1024,
    300 + 1 / 1024,
  ]);
});

it('restores what is picked and later than what it holds, but no unsaved key', () => {
  const replica = having('u', { pick: [...'abcdu'] });
  restore(replica, written({ a: 10, b: 10, c: 10 }));
  expect(restore(replica, written({ a: 5, b: 10, c: 20, d: null, u: 200, x: 1 }))).toEqual([
    'c',
    'd',
  ]);
});

it('after a sleep takes even older text and absences, and offers others only what is unsaved', () => {
  const replica = having('u');
  restore(replica, written({ a: 10, b: 10, c: 10, w: 10 }));
  replica.expire();
  replica.write({ w: 1 }, ['w']);
  expect(keysOf(replica.live)).toBe('uw');
  replica.compareWith(replica.held);
  expect(restore(replica, written({ a: 5, b: 10 }))).toEqual(['a', 'c']);
  expect([keysOf(replica.held), keysOf(replica.live)]).toEqual(['uabw', 'uabw']);
});

it('restores nothing after a reset, until the page has slept', () => {
  const replica = having('');
  replica.reset({});
  expect(restore(replica, written({ a: 200 }))).toEqual([]);
  replica.expire();
  expect(restore(replica, written({ a: 200 }))).toEqual(['a']);
});

it('removes at a reset the keys that it hears of later, unless they were written since', () => {
  const replica = new Replica({ f: 0 }, { pick: [...'abcdfk'] });
  replica.reset({ k: 1, x: 1 });
  expect(keysOf(replica.fillers)).toBe('k');

  const unpicked = new Replica({ f: 0 }, { sync: true });
  unpicked.reset({ k: 1 });
  jest.setSystemTime(200);
  expect(unpicked.merge(written({ a: 50, b: null, c: 150, d: 300, k: 50 })).keys).toEqual(['c']);
  expect([unsavedIn(unpicked), timeOf(unpicked, 'a'), unpicked.held.get('k')!.value]).toEqual([
    'kfabd',
    100,
    1,
  ]);
  unpicked.compareWith(written({ e: 50 }));
  expect(unsavedIn(unpicked)).toBe('kfabde');
  unpicked.compareWith(unpicked.held);
  expect(unpicked.merge(written({ g: 50 })).keys).toEqual(['g']);
});

it('neither saves nor sends a change that a later one from another tab has replaced', () => {
  const replica = having('ab', { sync: true });
  replica.merge(written({ a: 200, b: 50 }));
  expect([unsavedIn(replica), [...replica.unsent], [...having('a').unsent]]).toEqual([
    'b',
    ['b'],
    [],
  ]);
});

it('does not save again what was cleared, even with a stamp ahead of the clock', () => {
  const replica = having('', { sync: true });
  replica.merge(written({ a: 300, b: 50 }));
  restore(replica, written({ c: null }));
  expect(keysOf(replica.changesOver(written({ b: 50 })))).toBe('a');
  expect([replica.markCleared(), replica.markCleared(10)]).toEqual([300, 300]);
  replica.write({ d: 1 }, ['d']);
  replica.compareWith(replica.held);
  expect(keysOf(replica.changesOver(new Map()))).toBe('d');
});

it("keeps an unsaved change of the millisecond of another tab's clear", () => {
  const replica = having('a');
  restore(replica, written({ c: null }));
  replica.dropUnsaved(100.5);
  expect(unsavedIn(replica)).toBe('a');
  replica.dropUnsaved(101);
  expect(unsavedIn(replica)).toBe('');
});
