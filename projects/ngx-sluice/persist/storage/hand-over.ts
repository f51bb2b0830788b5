import { identityOf } from './open-slot';
import type { StateStorage } from './state-storage';

/** The last saves of stopped stores, by storage and key, for as long as they are under way. */
const lastSaves = /* @__PURE__ */ new WeakMap<object, Map<string, Promise<void>>>();

/** Has the page's next store under this key wait for `saved`, so that it restores what was saved. */
export function handOver(storage: StateStorage, key: string, saved: Promise<void>): void {
  const byKey = lastSaves.get(identityOf(storage)) ?? new Map<string, Promise<void>>();
  lastSaves.set(identityOf(storage), byKey.set(key, saved));
  void saved.then(() => byKey.get(key) === saved && byKey.delete(key));
}

export function awaitedHandOver(storage: StateStorage, key: string): Promise<void> | undefined {
  return lastSaves.get(identityOf(storage))?.get(key);
}
