import { SluiceError, storeHandle, type Store, type StoreHandle } from 'ngx-sluice';
import { ɵisPlainObject as isPlainObject } from 'ngx-sluice/internal';
import { BAD_ARGUMENT } from './error-codes';
import { checkPersistOptions, type PersistOptions } from './persist-options';
import type { Persistence } from './persistence';
import { startPersisting } from './start-persisting';
import type { PlainObject } from './text/plain-object';
import { isServer } from './transfer/platform';

/**
 * Restores a store from storage, then saves its confirmed state until the store ends. The state
 * must be a plain object. On the server, and wherever there is no `document`, it does nothing.
 *
 * **Restoring.** The stored state is migrated, narrowed to `pick`, and checked by `schema`. What a
 * release saved comes back equal. A default is filled in only where the release that saved did not
 * have it, so a new field gets its default and a deleted one stays deleted. Filling goes through
 * plain objects. Any other stored value, an array too, replaces its default whole.
 *
 * A synchronous storage is restored before this returns. With an asynchronous storage, migration or
 * schema, the store starts on its defaults, and a top-level key that you change before `ready`
 * keeps your value. A page that returns from the back/forward cache restores again.
 *
 * **Saving.** A save starts 100 ms after the first unsaved change, and covers every change up to
 * then. It starts at once when the page is hidden, frozen or closed, and when the store ends. It
 * reads the stored text first, and writes over it only the top-level keys that this tab changed.
 * Symbol keys, such as those that Signal Forms add, are left out.
 *
 * **Failures** go to `ErrorHandler`:
 *
 * - A text is unusable if it is corrupt, lacks a migration, fails a migration or the schema, or is
 *   over a limit. It is copied to `<key>.unreadable`, and the store runs on its defaults. Later
 *   ones go to `<key>.unreadable.2`, then `.3`, and no text is copied twice. If there is no room
 *   for the copy, the original stays, nothing is saved, and each save tries the copy again.
 * - While the storage holds a text from a newer version, this tab saves nothing. That also holds
 *   for a text that arrives after the start.
 * - A full or blocked storage is reported once. The next change, `flush()` or hiding of the page
 *   tries again. If a storage that was blocked at the start opens, it is restored before the first
 *   save.
 * - A value that cannot be stored is reported once, with its path. Its top-level key keeps the last
 *   good value, and the other keys are saved.
 *
 * **The rows of a remote collection** are merged at the restore. The stored rows count as older
 * than anything that the server says before `ready`, and the merged rows are saved. Say that rows
 * 1, 2 and 3 are stored, and that one of these happens before `ready`:
 *
 * - A push, a page or a confirmed create brings row 4. The result is 1, 2, 3 and 4.
 * - An update of row 2 is confirmed. The result is 1, the updated 2, and 3.
 * - The removal of row 2 is confirmed or pushed. The result is 1 and 3.
 * - A load fails. The result is 1, 2 and 3.
 * - A load completes with `[]`. The result has no rows.
 * - Your own code sets the key, as with `patchState`. The result is your value.
 *
 * With `versionOf`, a stored row stays if its version is the higher one. Call `persist` before the
 * first `load` or `receive`, because the restore replaces rows that came before that call. The key
 * is not saved until the stored rows are merged, unless a completed load or your own write has
 * replaced them. So if the page closes or `stop()` is called first, the stored rows stay as they
 * were.
 *
 * The stored rows can lag behind another open tab. Say that one tab has had 200 creates confirmed,
 * and has saved 190 of them. A tab that opens now asks it to save, and for three seconds merges the
 * rows that other tabs save. The new tab therefore shows all 200, with or without `sync`. If the
 * other tab takes longer than that, the new tab lacks those rows until it calls `load()`.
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
