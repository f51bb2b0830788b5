import { Provider } from '@angular/core';
import { provideStoreObserver } from 'ngx-sluice';

/**
 * Fits the stores under this injector for a spec. Their calls do not hold `whenStable()`, so the
 * test can answer a request after awaiting it. `persist` gets empty storages in memory, in place of
 * `localStorage` and `indexedDbStorage()`, and hears no other test's tabs.
 *
 * @example
 * TestBed.configureTestingModule({ providers: [provideSluiceTesting()] });
 */
export function provideSluiceTesting(): Provider {
  return provideStoreObserver(() => {
    const bench = {
      // Not a counter: test files may run side by side, each with its own copy of this module.
      id: Math.random().toString(36).slice(2),
      localStorage: storageInMemory((answer) => answer),
      indexedDb: storageInMemory((answer) => Promise.resolve(answer)),
    };
    // The store and `persist` look for this mark, so neither has to import this entry point.
    return ({ store }) =>
      Object.defineProperty(store, Symbol.for('ngx-sluice.test'), {
        value: bench,
        configurable: true,
      });
  });
}

function storageInMemory(reply: (answer: unknown) => unknown): object {
  const texts = new Map<string, string>();
  return {
    getItem: (key: string) => reply(texts.get(key)),
    setItem: (key: string, text: string) => reply(texts.set(key, text)),
    removeItem: (key: string) => reply(texts.delete(key)),
  };
}
