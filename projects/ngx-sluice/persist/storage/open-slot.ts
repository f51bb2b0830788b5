import { PlainSlot } from './plain-slot';
import type { Slot } from './slot';
import type { StateStorage } from './state-storage';

/** A storage of the library's own, which can do more than `StateStorage` shows. */
export interface Backend {
  readonly methods: StateStorage;
  openSlot(key: string): Slot;
}

/** By `getItem`. A storage signs up when it is made, so that an unused one is shaken out. */
const backends = /* @__PURE__ */ new WeakMap<object, Backend>();

export function storageOn(backend: Backend): StateStorage {
  backends.set(backend.methods.getItem, backend);
  return { ...backend.methods };
}

export function openSlot(storage: StateStorage, key: string): Slot {
  return backendOf(storage)?.openSlot(key) ?? new PlainSlot(storage, key);
}

/** The same object for all storages that are known to hold the same data. */
export function identityOf(storage: StateStorage): object {
  return backendOf(storage) ?? storage;
}

/** None for a storage with a method of the application's own, which must not be bypassed. */
function backendOf({ getItem, setItem, removeItem }: StateStorage): Backend | undefined {
  const backend = backends.get(getItem);
  const isIntact =
    backend?.methods.setItem === setItem && backend.methods.removeItem === removeItem;
  return isIntact ? backend : undefined;
}
