import fc from 'fast-check';
import { installChannels } from '../spec-support/channels';
import { MemoryStorage } from '../spec-support/storages';
import { openTab, textOf } from '../spec-support/tabs';

let storage: MemoryStorage;
beforeEach(() => {
  jest.useFakeTimers({ doNotFake: ['queueMicrotask'] });
  storage = new MemoryStorage();
});

function visit(defaults: object, change = (state) => state, options = {}) {
  const { store } = openTab(defaults, { storage, ...options });
  store.setState(change);
  store.destroy();
  return store.snapshot;
}

const byName = { sort: { name: 'asc' }, page: 1 };
const byPrice = (state) => ({ ...state, sort: { price: 'desc' } });

it('brings back what a release saved, for any defaults', () => {
  const key = fc.constantFrom('a', 'b', '__proto__', '');
  const { record } = fc.letrec<{ value: unknown; record: object }>((tie) => ({
    value: fc.oneof({ maxDepth: 3 }, fc.constantFrom(1, 2, null, undefined), tie('record')),
    record: fc.array(fc.tuple(key, tie('value')), { maxLength: 4 }).map(Object.fromEntries),
  }));
  fc.assert(
    fc.property(record, record, (defaults, state) => {
      storage = new MemoryStorage();
      visit(defaults, () => state);
      expect(visit(defaults)).toStrictEqual(state);
    }),
    { numRuns: 300 },
  );
});

it('fills in only the defaults that are new since the save', () => {
  visit(byName, () => ({ sort: { price: 'desc' } }));
  expect(visit({ sort: { name: 'asc', date: 'asc' }, page: 1, size: 10 })).toStrictEqual({
    sort: { price: 'desc', date: 'asc' },
    size: 10,
  });
});

it('remembers that through a save of another key, by a release without the default', () => {
  visit(byName, byPrice);
  visit({ page: 1 }, (state) => ({ ...state, page: 2 }));
  expect(visit(byName)).toStrictEqual({ sort: { price: 'desc' }, page: 2 });
});

it('remembers that through a migration', () => {
  const upgraded = { version: 2, migrations: { 2: (older) => older } };
  visit(byName, byPrice);
  visit(byName, (state) => ({ ...state, page: 2 }), upgraded);
  expect(visit(byName, undefined, upgraded)).toStrictEqual({ sort: { price: 'desc' }, page: 2 });
});

it('fills in everything for a text that does not say', () => {
  storage.texts.set('app', textOf({ sort: { price: 'desc' } }));
  expect(visit(byName)).toStrictEqual({ sort: { price: 'desc', name: 'asc' }, page: 1 });
});

it("applies the rule to other tabs' values, and takes those that do not say as they are", async () => {
  const { quiesce } = installChannels();
  const newer = openTab<object>({ sort: { name: 'asc', date: 'asc' } }, { storage, sync: true });
  openTab(byName, { storage, sync: true }).store.setState(byPrice);
  await quiesce();
  expect(newer.store.snapshot).toStrictEqual({ sort: { price: 'desc', date: 'asc' } });

  const body = `{"state":[{"sort":1},{}],"stamps":{"sort":[${Date.now()},"other"]}}`;
  new BroadcastChannel('ngx-sluice:app').postMessage(`ngx-sluice/1 v1 - ${body}`);
  await quiesce();
  expect(newer.store.snapshot).toStrictEqual({ sort: {} });
});
