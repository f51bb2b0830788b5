import { identityOf } from './open-slot';
import { defaultStorage, type StateStorage } from './state-storage';

/** Where a store's text is kept, and where its tabs meet. */
interface Place {
  readonly storage: StateStorage;
  readonly channel: string;
}

/** What `provideSluiceTesting` puts on each store of a test, in place of the browser's own. */
interface TestBench {
  readonly id: string;
  readonly localStorage: StateStorage;
  readonly indexedDb: StateStorage;
}

export function placeFor(store: object, key: string, storage: StateStorage): Place {
  const bench = Reflect.get(store, Symbol.for('ngx-sluice.test')) as TestBench | undefined;
  if (!bench) return { storage, channel: `ngx-sluice:${key}` };
  const channel = `ngx-sluice-test:${bench.id}:${key}`;
  if (isLocalStorage(storage)) return { storage: bench.localStorage, channel };
  const isIndexedDb = identityOf(storage) !== storage;
  return { storage: isIndexedDb ? bench.indexedDb : storage, channel };
}

function isLocalStorage(storage: StateStorage): boolean {
  try {
    return storage === defaultStorage || storage === localStorage;
  } catch {
    // It is blocked or missing, so nobody can have passed it.
    return false;
  }
}
