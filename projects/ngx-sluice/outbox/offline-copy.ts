import { checkOption, type Selector, SluiceError, type Store } from 'ngx-sluice';
import { ɵPARTS as PARTS, ɵVALUE_PARTS as VALUE_PARTS } from 'ngx-sluice/internal';
import type { Collection } from './copy/collection';
import { CopySwitch } from './copy/copy-switch';
import { indexedDbLog } from './copy/indexed-db-log';
import type { CopyDates } from './copy/owner-copy';
import { BAD_OPTION } from './error-codes';
import { attachmentOf } from './outbox';

/**
 * Controls a stored copy of a collection's rows. The promises resolve even when the storage fails; the
 * failure goes to `ErrorHandler`.
 *
 * @example
 * const hasCopy = async (copy: OfflineCopy) => (await copy.ready, copy.savedAt$.value !== undefined);
 */
export interface OfflineCopy {
  /** Resolves when the owner's copy shows, or is known to be absent or unusable. After a change of owner, it is a new promise. */
  readonly ready: Promise<void>;
  /**
   * When the copy last stored something that the server had said, in this page or in the one whose copy it
   * has restored. It is `undefined` if there is no copy.
   */
  readonly savedAt$: Selector<number | undefined>;
  /**
   * When the oldest of what shows was read from the server: the list that `load` gave, or a watched page or record.
   * Use it to say how old the rows are. An edit or a push moves `savedAt$`, and leaves this as it is.
   */
  readonly readAt$: Selector<number | undefined>;
  /** Erases the owner's copy, or with no owner the last one's. The rows on screen and the queued changes stay. */
  clear(): Promise<void>;
}

/** When a stored copy is no longer good. */
interface OfflineCopyOptions {
  /** The version of the rows' shape: a positive integer, 1 by default. A copy of another is dropped. */
  readonly version?: number;
  /** For how many ms after its last save a copy is kept. Default: 30 days. */
  readonly maxAge?: number;
}

const MAX_AGE_MS = 30 * 24 * 3600_000;

const copied = /* @__PURE__ */ new WeakSet<Collection>();

/**
 * Keeps the confirmed rows of a remote collection or value, and the results of its queries, in IndexedDB, under
 * the key and the owner of its outbox. After a start without network they are there, with the queued changes on
 * top. When the owner changes, the rows become the new owner's.
 *
 * **At the start,** you need not wait for `ready`, because the copy never replaces anything that the server
 * has said. If a push arrives first, the collection has the pushed row and all the stored ones. If a `load`
 * completes first, it has only what the load brought.
 *
 * **Saving.** Any answer or push causes a save. Each tab stores only what it has just heard from the server,
 * with the time. So a tab that has been open since yesterday cannot overwrite what another has loaded today.
 * Open tabs do not read each other's rows. A removed row's text stays on disk until the copy is compacted, so
 * call `clear()` if it must go at once.
 *
 * **After `resetStore`,** the copy stays stored, and shows again when the outbox's changes do.
 *
 * **When storage fails,** the failure is reported once, and the page goes on working.
 *
 * - If the disk or the site's quota is full, the copy and the stored changes stay as they were, and
 *   `savedAt$` keeps its time.
 * - A row or a result with a value that cannot be stored, such as a `File`, is left out.
 * - A damaged copy is dropped whole.
 * - If the database stops answering, `ready` and the outbox wait for five to ten seconds. It is reported
 *   after a minute without an answer.
 *
 * @example
 * const orders = remoteCollection(store, 'orders', {
 *   load: () => http.get<Order[]>('/api/orders'),
 *   outbox: outbox({ key: 'orders', owner: 'user-7' }),
 * });
 * const copy = offlineCopy(orders);
 */
export function offlineCopy(
  remote: { readonly queue$: Selector<readonly unknown[]> },
  options: OfflineCopyOptions = {},
): OfflineCopy {
  const collection = checkCollection(Object(remote)[PARTS] ?? Object(remote)[VALUE_PARTS]);
  const { setup } = collection;
  const subject = `offlineCopy(${setup.name})`;
  const { version = 1, maxAge = MAX_AGE_MS } = options;
  checkOption(subject, 'maxAge', maxAge, 'duration');
  if (!Number.isSafeInteger(version) || version < 1) {
    throw new SluiceError(
      BAD_OPTION,
      `${subject}: version`,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) && 'must be a positive integer.',
    );
  }
  copied.add(collection);

  const status: Store<CopyDates> = setup.newStore();
  const dates = { savedAt$: status.select('savedAt'), readAt$: status.select('readAt') };
  const attachment = attachmentOf(setup.options.outbox);
  if (!attachment) return { ready: Promise.resolve(), ...dates, clear: () => Promise.resolve() };

  const { host, owners, key, ready } = attachment;
  const logAt = host.platform.copyLog ?? indexedDbLog;
  const copy = new CopySwitch({
    ...{ host, collection, subject, maxAge, owners },
    logOf: (owner, onAnswer) => logAt({ key, owner, version, maxAge }, onAnswer),
    datesChanged: (changed) => status.destroyed || host.inZone(() => status.patchState(changed)),
  });
  setup.copy = host.copy = copy;
  owners.openCopy();

  let isAwaited: boolean;
  async function whenShown(): Promise<void> {
    isAwaited = true;
    await ready;
    await copy.whenShown();
    isAwaited = false;
  }
  let shown = whenShown();
  return {
    get ready(): Promise<void> {
      const isOutdated = !isAwaited && (copy.isRestoring || !owners.isCurrent());
      return isOutdated ? (shown = whenShown()) : shown;
    },
    ...dates,
    clear: () => copy.clear(),
  };
}

function checkCollection(collection: Collection | undefined): Collection {
  if (collection?.setup.options.outbox && !copied.has(collection)) return collection;
  throw new SluiceError(
    BAD_OPTION,
    `offlineCopy: ${collection?.setup.name ?? 'collection'}`,
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      (!collection
        ? 'must be what remoteCollection or remoteValue returns. In a class, declare that first.'
        : copied.has(collection)
          ? 'has a copy already.'
          : 'must have an outbox, whose key and owner the copy takes.'),
  );
}
