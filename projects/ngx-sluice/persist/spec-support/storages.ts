import { storageOn } from '../storage/open-slot';
import { isSameFind } from '../storage/slot';
import type { StateStorage } from '../storage/state-storage';
import { settled } from '../text/steps';

/** Web Storage in memory, with a quota and a switch that blocks it. */
export class MemoryStorage implements StateStorage {
  readonly texts: Map<string, string>;
  writes = 0;
  quota = Infinity;
  blocked = false;

  constructor(texts: Record<string, string> = {}) {
    this.texts = new Map(Object.entries(texts));
  }

  getItem(key: string) {
    this.#check();
    return this.texts.get(key) ?? null;
  }

  setItem(key: string, text: string) {
    this.#check();
    const used = [...new Map(this.texts).set(key, text).values()].join('').length;
    if (used > this.quota) throw new DOMException('Full.', 'QuotaExceededError');
    this.writes++;
    this.texts.set(key, text);
  }

  removeItem(key: string) {
    this.#check();
    this.texts.delete(key);
  }

  #check() {
    if (this.blocked) throw new DOMException('Denied.', 'SecurityError');
  }
}

/** Runs each request on `memory` after `delay` ms, in order, as IndexedDB does. */
export function slow(memory: MemoryStorage, delay = 10): StateStorage {
  const wait = () => new Promise((resolve) => setTimeout(resolve, delay));
  return {
    getItem: (key) => wait().then(() => memory.getItem(key)),
    setItem: (key, text) => wait().then(() => memory.setItem(key, text)),
    removeItem: (key) => wait().then(() => memory.removeItem(key)),
  };
}

/**
 * A storage with transactions and notes, for the model test. The browser tests check the real one,
 * `indexedDbStorage()`. It holds one key's notes, and runs its requests in order.
 */
export function atomic(memory: MemoryStorage, earlier?: Map<string, string>, isSlow = true) {
  const notes = new Map(earlier);
  const inTurn = <T>(work: () => T) =>
    isSlow ? new Promise((resolve) => setTimeout(resolve, 10)).then(work) : work();
  const find = (key: string) => ({ text: memory.getItem(key), notes: new Map(notes) });
  const storage = storageOn({
    methods: slow(memory),
    openSlot: (key) => ({
      asynchronous: true,
      atomic: true,
      read: () => settled(inTurn(() => find(key))),
      replace: (found, text) =>
        settled(
          inTurn(
            () => isSameFind(found, find(key)) && (memory.setItem(key, text), notes.clear(), true),
          ),
        ),
      remove: () => settled(inTurn(() => (memory.removeItem(key), notes.clear()))),
      hurry({ note }) {
        const text = note();
        if (text) void inTurn(() => notes.set(`${notes.size} ${Date.now()}`, text));
      },
    }),
  });
  return Object.assign(storage, { notes });
}
