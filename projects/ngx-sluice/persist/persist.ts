import { SluiceError, storeHandle, type Store, type StoreHandle } from 'ngx-sluice';
import { ɵisPlainObject as isPlainObject } from 'ngx-sluice/internal';
import { BAD_ARGUMENT } from './error-codes';
import { checkPersistOptions, type PersistOptions } from './persist-options';
import type { Persistence } from './persistence';
import { startPersisting } from './start-persisting';
import type { PlainObject } from './text/plain-object';
import { isServer } from './transfer/platform';

/**
 * Restores a store from storage, then saves its confirmed state until the store ends. A save writes
 * the keys that this tab changed over what is stored. A synchronous storage is restored before this
 * returns. Text that cannot be used is reported and kept, and text from a newer version is left
 * alone. On the server it does nothing.
 *
 * @example
 * ```ts
 * class BoardStore extends Store<BoardState> {
 *   readonly saved = persist(this, { key: 'board', pick: ['filters', 'draft'], sync: true });
 * }
 * ```
 */
export function persist<S extends object>(
  store: Store<S>,
  options: PersistOptions<NoInfer<S>>,
): Persistence {
  const handle = storeHandle(store) as unknown as StoreHandle<PlainObject>;
  checkPersistOptions(handle.name, options);
  if (!isPlainObject(handle.confirmed)) {
    throw new SluiceError(
      BAD_ARGUMENT,
      `persist(${handle.name}): state`,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        'must be a plain object. Put the array, collection or instance under a key.',
    );
  }

  if (store.destroyed || isServer(handle.injector)) {
    const done = Promise.resolve();
    return { ready: done, flush: () => done, clear: () => done, stop: () => done };
  }
  return startPersisting(handle, options as PersistOptions<PlainObject>);
}
