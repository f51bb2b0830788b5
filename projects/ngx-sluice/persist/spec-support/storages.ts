import type { StateStorage } from '../state-storage';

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
