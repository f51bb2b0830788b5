import { MemoryStorage } from '../spec-support/storages';
import { openTab, savedIn } from '../spec-support/tabs';

beforeEach(() => jest.useFakeTimers({ doNotFake: ['queueMicrotask'] }));

const fail = () => {
  throw new Error('Nothing may be removed');
};

it('neither reads nor writes text over 64 MB', async () => {
  const huge = 'x'.repeat(64 * 1024 * 1024);
  const texts = new Map([['app', `{"a":"${huge}"}`]]);
  const storage = {
    getItem: (key: string) => texts.get(key),
    setItem: (key: string, text: string) => texts.set(key, text),
    removeItem: fail,
  };
  const { store, codes, flush } = openTab({ a: '' }, { storage });
  expect([store.snapshot.a.length, [...texts.keys()]]).toEqual([0, ['app', 'app.unreadable']]);

  store.patchState({ a: huge });
  await flush();
  expect([codes(), texts.get('app')![0]]).toEqual([['SLUICE040', 'SLUICE043'], '{']);
});

it('refuses the longest change, where keys are too long only together', async () => {
  const megabytes = (count: number, letter: string) => letter.repeat(count * 2 ** 20);
  const storage = new MemoryStorage();
  const { store, errors, flush } = openTab({}, { storage });
  store.patchState({ long: megabytes(33, 'l'), short: megabytes(32, 's'), text: 'a' });
  await flush();
  expect(Object.keys(savedIn(storage) as object)).toEqual(['short', 'text']);
  expect(errors.map(String)).toEqual([expect.stringMatching(/"long" cannot be saved.*64 MB/)]);
});
