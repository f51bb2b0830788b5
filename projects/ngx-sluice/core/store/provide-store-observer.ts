import type { Provider } from '@angular/core';
import type { Store } from './store';
import { type StoreHandle, storeHandle } from './store-handle';
import { STORE_OBSERVERS } from '../kernel/store-observers';

/**
 * Tells an add-on of every store made under this injector. `create` runs once, in an injection
 * context. The observer it returns runs inside each store's constructor, before a subclass has its
 * fields; what it throws is reported, and the store works on.
 *
 * Observers are a multi provider. So those of a route's or a component's injector replace the
 * root's, for the stores that are made there.
 *
 * @example
 * const logNewStores = provideStoreObserver(() => (handle) => console.log(handle.name));
 */
export function provideStoreObserver(
  create: () => (handle: StoreHandle<object>) => void,
): Provider {
  const useFactory = (): ((store: Store<object>) => void) => {
    const observe = create();
    return (store) => {
      const handle = storeHandle(store);
      try {
        observe(handle);
      } catch (error) {
        handle.reportError(error);
      }
    };
  };
  return { provide: STORE_OBSERVERS, multi: true, useFactory };
}
