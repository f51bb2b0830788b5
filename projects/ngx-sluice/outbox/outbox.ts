import { effect, Injector, isSignal, untracked } from '@angular/core';
import { Store, type StoreHandle } from 'ngx-sluice';
import {
  ɵATTACH as ATTACH,
  type ɵAttachable as Attachable,
  type ɵQueuePort as QueuePort,
} from 'ngx-sluice/internal';
import type { Outbox } from 'ngx-sluice/remote';
import { Host } from './host';
import { platformFor } from './platform-for';
import { badOption, checkOutboxOptions, checkParent, type OutboxOptions } from './outbox-options';
import { OwnerSwitch } from './owner-switch';

const ownerOptions = /* @__PURE__ */ new WeakMap<Outbox, OutboxOptions['owner']>();
const attachments = /* @__PURE__ */ new WeakMap<object, Attachment>();

/** An outbox that works for a collection. */
interface Attachment extends Pick<OutboxOptions, 'key'>, Pick<Outbox, 'ready'> {
  readonly host: Host;
  readonly owners: OwnerSwitch;
}

/**
 * Makes a remote collection's changes outlast a reload, a crash and a day without network. A change shows at
 * once, is stored in IndexedDB, and is then sent by one of the open tabs until it succeeds, always under one
 * idempotency key. On the server, in a mock store and under `provideSluiceTesting()`, nothing is stored and
 * each change gets one attempt.
 *
 * **Tabs.** Every tab can make changes, shows those of all tabs, and gets their results.
 *
 * - The tab that holds a Web Lock is the sender. It checks that a change is still stored before it sends it.
 * - The sender gives up the lock when it is frozen or closed. A visible tab takes the lock from a sender that
 *   has been silent for six seconds.
 * - A call's `outcome` reaches the tab that made the call. A failure is reported in that tab, or else by the
 *   sender.
 *
 * **Attempts.** Headers are never stored: your handler and interceptors make them at each attempt.
 *
 * - A retry waits from 0.5 s up to 30 s, or as long as `Retry-After` asks. The browser's `online` event and
 *   `resume()` end the wait.
 * - A change that waits for a retry still counts against the collection's `concurrency`. It does not keep the
 *   application unstable.
 * - Where the browser cannot store or lock, that is reported once. Changes are then sent from memory, in
 *   their record's order.
 *
 * **After a reload,** the pending changes show again in the database's order, and the failed ones are listed.
 * A temporary id goes on working while its owner has changes queued, and for at least a week. To refer to the
 * record for longer, keep the server's id, from `idOf`.
 *
 * **After `resetStore`,** the stored changes are neither shown nor sent, and `paused$` is `true`. That ends
 * when `owner` changes, when the owner makes a new change, or at `resume()`. A reset before the owner's
 * changes have shown pauses nothing, so you may reset a store while the application starts.
 *
 * **If the database is erased,** open tabs take the erased changes back. They store and send later changes as
 * usual.
 *
 * @example
 * const orders = remoteCollection(store, 'orders', {
 *   update: (id, changes, { idempotencyKey }) =>
 *     http.patch(`/api/orders/${id}`, changes, { headers: { 'Idempotency-Key': idempotencyKey } }),
 *   outbox: outbox({ key: 'orders', owner: 'user-7' }),
 * });
 */
export function outbox(options: OutboxOptions): Outbox {
  checkOutboxOptions(options);
  const { key, owner } = options;
  const name = `outbox("${key}")`;
  // An empty injector hides this store from store observers such as DevTools.
  const status = new Store(
    { paused: false },
    { name, injector: Injector.create({ providers: [] }) },
  );
  let markReady!: () => void;
  const ready = new Promise<void>((resolve) => (markReady = resolve));
  let owners: OwnerSwitch | undefined;
  let isAttached = false;

  function attach(handle: StoreHandle<object>, queue: QueuePort): OwnerSwitch | undefined {
    const { injector } = handle;
    if (isAttached) throw badOption('reuse');
    isAttached = true;
    for (const [field, parent] of queue.parents)
      checkParent(name, field, owner, ownerOptions.get(parent as Outbox));
    handle.onDestroy(() => {
      markReady();
      status.destroy();
    });
    const platform = platformFor(handle);
    if (!platform) return void markReady();
    if (isSignal(owner) && !injector) throw badOption('injector');

    const host = new Host(handle, queue, name, platform);
    const started = (owners = new OwnerSwitch(host, options, (paused) =>
      status.patchState({ paused }),
    ));
    attachments.set(made, { host, owners: started, key, ready });
    const follow = (): void => {
      started.followOwner();
      void started.whenShown().then(markReady);
    };
    // Not at once: the store's class may have yet to set up the fields that the owner and handlers read.
    host.outsideZone(() => void Promise.resolve().then(follow));
    if (isSignal(owner)) {
      const watcher = untracked(() =>
        effect(() => (owner(), untracked(follow)), { injector, manualCleanup: true }),
      );
      handle.onDestroy(() => watcher.destroy());
    }
    return started;
  }

  const attachable: Attachable<StoreHandle<object>> = { [ATTACH]: attach };
  const made: Outbox = {
    ready,
    paused$: status.select('paused'),
    resume: () => owners?.resume(),
    ...attachable,
  };
  ownerOptions.set(made, owner);
  return made;
}

/** Nothing where the outbox stores nothing. */
export function attachmentOf(made: unknown): Attachment | undefined {
  return attachments.get(made as object);
}
