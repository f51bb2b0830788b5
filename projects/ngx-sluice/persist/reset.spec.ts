import { resetStore } from 'ngx-sluice';
import { persist } from './index';
import { installChannels } from './spec-support/channels';
import { atomic, MemoryStorage, slow } from './spec-support/storages';
import { openTab, savedIn, settle, textOf } from './spec-support/tabs';

const defaults = { user: '', notes: [] as string[] };
const ofAnn = { user: 'ann', notes: ['secret'], extra: 'of ann' };

beforeEach(() => jest.useFakeTimers({ doNotFake: ['queueMicrotask'] }));

describe.each([
  ['synchronous', (memory: MemoryStorage) => memory],
  ['asynchronous', slow],
  ['atomic', atomic],
])('a reset on %s storage', (_, wrap) => {
  it('replaces all that is stored, even before the restore is over', async () => {
    const memory = new MemoryStorage({ app: textOf(ofAnn) });
    const { store, ready } = openTab(defaults, { storage: wrap(memory) });
    resetStore(store);
    await ready;
    await settle();
    expect([store.snapshot, savedIn(memory)]).toEqual([defaults, defaults]);
  });

  it("saves keys that it did not change, over another tab's writes", async () => {
    const memory = new MemoryStorage();
    const storage = wrap(memory);
    const [idle, busy] = [openTab(defaults, { storage }), openTab(defaults, { storage })];
    await settle();
    busy.store.setState(ofAnn);
    await settle();
    resetStore(idle.store);
    await settle();
    expect(savedIn(memory)).toEqual(defaults);

    busy.store.setState({ ...ofAnn, extra: 'later' } as never);
    await settle();
    idle.store.patchState({ user: 'bob' });
    await settle();
    expect(savedIn(memory)).toEqual({ user: 'bob', notes: [], extra: 'later' });
  });

  it('leaves the keys that are not picked', async () => {
    const memory = new MemoryStorage({ app: textOf(ofAnn) });
    resetStore(openTab(defaults, { storage: wrap(memory), pick: ['notes'] }).store);
    await settle();
    expect(savedIn(memory)).toEqual({ ...ofAnn, notes: [] });
  });

  it('reaches the tabs in sync', async () => {
    const { quiesce } = installChannels();
    const storage = wrap(new MemoryStorage({ app: textOf(ofAnn) }));
    const tabs = [1, 2].map(() => openTab(defaults, { storage, sync: true }));
    await quiesce();
    resetStore(tabs[0].store);
    await quiesce();
    expect(tabs[1].store.snapshot).toEqual(defaults);
  });
});

it.each([(memory) => memory, slow])(
  'keeps each user under their own key, between stop and persist',
  async (wrap) => {
    const memory = new MemoryStorage({ bob: textOf({ user: 'bob' }) });
    const storage = wrap(memory);
    const { store, stop } = openTab(defaults, { key: 'ann', storage });
    store.setState(ofAnn);
    void stop();
    resetStore(store);
    persist(store, { key: 'bob', storage });
    await settle();
    expect([savedIn(memory, 'ann'), store.snapshot]).toEqual([ofAnn, { user: 'bob', notes: [] }]);
  },
);
