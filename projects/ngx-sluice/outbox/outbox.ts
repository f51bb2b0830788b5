import { effect, Injector, isSignal, PLATFORM_ID, untracked } from '@angular/core';
import { Store } from 'ngx-sluice';
import type { Outbox } from 'ngx-sluice/remote';
import { OutboxCourier } from './outbox-courier';
import { badOption, checkOutboxOptions, type OutboxOptions } from './outbox-options';
import { Host } from './seam/host';
import type { Courier, Desk } from './seam/remote-types';

/**
 * Makes a remote collection's changes outlast a reload, a crash and a day without network. A change shows
 * at once, is stored in IndexedDB, and is then sent by one of the open tabs until it succeeds, always
 * under one idempotency key. On the server, in a mock store and under `provideSluiceTesting`, nothing is
 * stored and each change gets one attempt.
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
  const { key, owner, version = 1, migrations, classify } = options;
  const name = `outbox("${key}")`;
  // An empty injector hides this store from store observers such as DevTools.
  const status = new Store(
    { paused: false },
    { name, injector: Injector.create({ providers: [] }) },
  );
  let markReady!: () => void;
  const ready = new Promise<void>((resolve) => (markReady = resolve));
  let courier: OutboxCourier | undefined;
  let isAttached = false;

  function attach(desk: Desk): Courier | undefined {
    const { handle } = desk;
    const { injector } = handle;
    if (isAttached) throw badOption('reuse');
    isAttached = true;
    handle.onDestroy(() => {
      markReady();
      status.destroy();
    });
    if (!isInBrowser(desk)) return void markReady();
    if (isSignal(owner) && !injector) throw badOption('injector');

    const host = new Host(desk, name);
    const started = (courier = new OutboxCourier(host, {
      ...{ key, version, migrations, classify },
      owner: isSignal(owner) ? ownerFrom(owner, host) : () => owner,
      pauseChanged: (paused) => status.patchState({ paused }),
    }));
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

  return { ready, paused$: status.select('paused'), resume: () => courier?.resume(), attach };
}

function isInBrowser({ handle: { store, injector } }: Desk): boolean {
  const isUnderTest = ['test', 'mock'].some((mark) => Symbol.for(`ngx-sluice.${mark}`) in store);
  if (store.destroyed || isUnderTest || typeof document === 'undefined') return false;
  return injector?.get(PLATFORM_ID, null) !== 'server';
}

/** Whatever is no owner counts as `null`, so that nothing goes out in a wrong name. */
function ownerFrom(owner: () => unknown, host: Host): () => string | null {
  let refused: unknown;
  return () => {
    try {
      const value = owner() ?? null;
      if (value === null || (typeof value === 'string' && value !== '')) return value;
      if (refused !== value) host.report(badOption('owner'));
      refused = value;
    } catch {
      // The effect that watches the signal reports this.
    }
    return null;
  };
}
