import fc from 'fast-check';
import { installChannels } from './spec-support/channels';
import { atomic, MemoryStorage, slow } from './spec-support/storages';
import { openTab } from './spec-support/tabs';

beforeEach(() => jest.useFakeTimers({ doNotFake: ['queueMicrotask'] }));

const KEYS = ['a', 'b', 'c'];
const kinds = ['write', 'write', 'write', 'delete', 'flush', 'flush', 'wait', 'deliver', 'deliver'];
const step = fc.record({
  kind: fc.constantFrom(...kinds, 'reload', 'clear', 'stop', 'hide'),
  tab: fc.nat(3),
  key: fc.constantFrom(...KEYS),
  n: fc.nat(150),
});
const tabKind = fc.record({ sync: fc.boolean(), version: fc.constantFrom(1, 2, 2) });

/** Version 2 calls the key `c` `d`. The model speaks of `c` throughout. */
const nameOf = (key: string, version: number) => (key === 'c' && version === 2 ? 'd' : key);
const migrations = { 2: ({ c, ...rest }) => (c === undefined ? rest : { ...rest, d: c }) };

/**
 * Where saves can overlap without harm, the steps do not wait for each other. On the plain
 * asynchronous storage they do, because simultaneous saves may replace each other there.
 */
const storages = {
  synchronous: { wrap: (memory) => memory, overlaps: true },
  'asynchronous, with transactions': { wrap: (memory) => atomic(memory), overlaps: true },
  asynchronous: { wrap: (memory) => slow(memory, 1), overlaps: false },
};

it.each(Object.entries(storages))(
  'finds every flushed value, or a later one, on storage that is %s',
  async (_, { wrap, overlaps }) => {
    let [runs, checkedValues] = [0, 0];

    async function run(tabKinds, steps) {
      runs++;
      const channels = installChannels();
      const memory = new MemoryStorage();
      const storage = wrap(memory);
      /** Every write in order. Its value is its index, or `undefined` for a deletion. */
      const writes: { key: string; value?: number; flushed?: boolean; cleared?: boolean }[] = [];
      let openClears = 0;
      let wasCleared = false;

      function open({ sync, version }) {
        const defaults = Object.fromEntries(KEYS.map((key) => [nameOf(key, version), -1]));
        const tab = openTab<object>(defaults, { storage, sync, version, migrations });
        return { ...tab, sync, version, own: [] as typeof writes, stopped: false };
      }
      const tabs = tabKinds.map(open);

      function expectSaved(tab, saved: Promise<void>) {
        const own = [...tab.own];
        void saved.then(() => {
          // An older version saves nothing over a newer one, and says so.
          if (tab.codes().includes('SLUICE041')) return;
          for (const write of own) write.flushed = true;
        });
      }

      function check() {
        const due = writes.filter((write) => write.flushed && !write.cleared);
        // A copy that answers at once, so that the next tab opens between two steps.
        const copy = atomic(
          new MemoryStorage(Object.fromEntries(memory.texts)),
          storage.notes,
          false,
        );
        const reader = openTab<object>({}, { storage: copy, version: 2, migrations });
        for (const write of due) {
          const allowed = writes
            .slice(writes.indexOf(write))
            .filter(({ key }) => key === write.key);
          expect(allowed.map(({ value }) => value)).toContain(
            reader.store.snapshot[nameOf(write.key, 2)],
          );
          checkedValues++;
        }
        expect(reader.errors).toEqual([]);
        reader.store.destroy();
      }

      for (const { kind, tab: index, key, n } of steps) {
        const at = index % tabs.length;
        const tab = tabs[at];
        const name = nameOf(key, tab.version);
        if (kind === 'write' || (kind === 'delete' && key !== 'c' && name in tab.store.snapshot)) {
          const write = {
            key,
            value: kind === 'write' ? writes.length : undefined,
            cleared: openClears > 0,
          };
          const state = { ...tab.store.snapshot, [name]: write.value };
          if (kind === 'delete') delete state[name];
          tab.store.setState(state);
          if (!tab.stopped) [writes, tab.own].forEach((list) => list.push(write));
        } else if (kind === 'flush') {
          expectSaved(tab, tab.flush());
        } else if (kind === 'stop' || kind === 'reload') {
          expectSaved(tab, tab.stop());
          tab.stopped = true;
          if (kind === 'reload')
            tabs[at] = open({ sync: tab.sync, version: n % 3 ? tab.version : 2 });
        } else if (kind === 'clear') {
          for (const write of writes) write.cleared = true;
          wasCleared = true;
          openClears++;
          void tab.clear().then(() => openClears--);
        } else if (kind === 'deliver' && channels.inFlight.length > 0) {
          channels.deliver(n);
        } else if (kind === 'hide' && overlaps) {
          window.dispatchEvent(new Event('pagehide'));
        }
        const pause = overlaps ? (kind === 'wait' ? n : 1) : 113;
        await jest.advanceTimersByTimeAsync(pause);
        if (overlaps || kind === 'wait') check();
      }

      await channels.quiesce();
      for (const tab of tabs) expectSaved(tab, tab.flush());
      await channels.quiesce();
      check();
      const next = open({ sync: false, version: 2 });
      await channels.quiesce();
      next.store.destroy();
      expect(storage.notes?.size ?? 0).toBe(0);
      check();

      const codes = tabs.flatMap((tab) => tab.codes());
      expect(codes.filter((code) => code !== 'SLUICE041')).toEqual([]);
      // Tabs in step show one state, unless a tab that tells them nothing has written too.
      const inStep = tabs.filter((tab) => !tab.stopped);
      if (!wasCleared && tabKinds.every(({ sync, version }) => sync && version === 2)) {
        for (const tab of inStep) expect(tab.store.snapshot).toEqual(inStep[0].store.snapshot);
      }
      for (const tab of tabs) tab.store.destroy();
      await channels.quiesce();
    }

    const tabKinds = fc.array(tabKind, { minLength: 2, maxLength: 4 });
    const steps = fc.array(step, { maxLength: 40, size: 'max' });
    await fc.assert(fc.asyncProperty(tabKinds, steps, run), { numRuns: 120 });
    expect(checkedValues).toBeGreaterThan(runs);
  },
);
