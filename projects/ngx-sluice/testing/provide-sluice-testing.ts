import { Provider } from '@angular/core';
import { provideStoreObserver, SluiceError } from 'ngx-sluice';
import { BAD_OPTION } from './error-codes';

/**
 * Prepares the stores under this injector for a spec, in three ways:
 *
 * - Their calls do not delay `whenStable()`. Without that, a spec that awaits stability before it answers a
 *   request would wait for ever.
 * - `persist` gets empty storages in memory, in place of `localStorage` and `indexedDbStorage()`, and hears
 *   no other test's tabs. Clearing `localStorage` in `afterEach` is no substitute, because a store's last
 *   save comes later. Any other storage is left as it is, so pass `persist` one of your own to start from a
 *   text that an older release saved.
 * - An outbox stores nothing, and gives each change one attempt. With `outbox: true`, outboxes and offline
 *   copies work as in a browser, in a memory that the spec's stores share. A network error then leaves a
 *   change queued.
 *
 * @example
 * TestBed.configureTestingModule({ providers: [provideSluiceTesting()] });
 */
export function provideSluiceTesting(options?: { readonly outbox?: boolean }): Provider {
  const hasOutbox: unknown = options?.outbox ?? false;
  const isProduction = typeof ngDevMode !== 'undefined' && !ngDevMode;
  if (typeof hasOutbox !== 'boolean' || (hasOutbox && isProduction)) {
    throw new SluiceError(
      BAD_OPTION,
      'provideSluiceTesting: outbox',
      'must be a boolean, and can be true only in development mode.',
    );
  }
  return provideStoreObserver(() => {
    const bench = {
      // Not a counter: test files may run side by side, each with its own copy of this module.
      id: Math.random().toString(36).slice(2),
      hasOutbox,
      localStorage: storageInMemory((answer) => answer),
      indexedDb: storageInMemory((answer) => Promise.resolve(answer)),
    };
    // The store, `persist` and the outbox look for this mark, so none has to import this entry point.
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
