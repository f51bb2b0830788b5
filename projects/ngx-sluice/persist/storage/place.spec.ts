import { indexedDbStorage } from '../index';
import { MemoryStorage } from '../spec-support/storages';
import { placeFor } from './place';
import { defaultStorage } from './state-storage';

const bench = { id: 'one', localStorage: 'local', indexedDb: 'indexed' };
const underTest = { [Symbol.for('ngx-sluice.test')]: bench };
const own = new MemoryStorage();

afterEach(() => jest.restoreAllMocks());

it("puts a test's storages and channel in place of the browser's", () => {
  const storages = [defaultStorage, localStorage, indexedDbStorage(), own];
  expect(storages.map((storage) => placeFor(underTest, 'app', storage))).toEqual(
    ['local', 'local', 'indexed', own].map((storage) => ({
      storage,
      channel: 'ngx-sluice-test:one:app',
    })),
  );
  expect(placeFor({}, 'app', own)).toEqual({ storage: own, channel: 'ngx-sluice:app' });
});

it("leaves an application's own storage alone where localStorage is blocked", () => {
  jest.spyOn(window, 'localStorage', 'get').mockImplementation(() => {
    throw new DOMException('Denied.', 'SecurityError');
  });
  expect(placeFor(underTest, 'app', own).storage).toBe(own);
});
