import { SluiceError, storeHandle, type Store, type StoreHandle } from 'ngx-sluice';
import { checkPersistOptions, type PersistOptions } from './persist-options';
import { isPlainObject, type PlainObject } from './plain-object';
import { isServer } from './platform';
import { startPersisting } from './start-persisting';

declare const ngDevMode: unknown;

/**
 * Controls a persisted store. The promises resolve even when the storage fails; the failure goes to
 * `ErrorHandler`.
 *
 * @example
 * ```ts
 * const saved = persist(store, { key: 'draft' });
 * await saved.clear();
 * ```
 */
export interface Persistence {
  /** Resolves when the stored state is in the store, or is known to be absent or unusable. */
  readonly ready: Promise<void>;
  /** Saves unsaved changes now. */
  flush(): Promise<void>;
  /** Removes the stored text. The store keeps its state, and its next change is saved as usual. */
  clear(): Promise<void>;
}

/**
 * Restores a store from storage, then saves its confirmed state until the store ends. A synchronous
 * storage is restored before this returns. Text that cannot be used is reported and kept, and text
 * from a newer version is never overwritten. On the server it does nothing.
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
      7,
      `persist(${handle.name}): state`,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        'must be a plain object. Put the array, collection or instance under a key.',
    );
  }

  if (store.destroyed || isServer(handle.injector)) {
    const done = Promise.resolve();
    return { ready: done, flush: () => done, clear: () => done };
  }
  return startPersisting(handle, {
    ...(options as PersistOptions<PlainObject>),
    version: options.version ?? 1,
  });
}
