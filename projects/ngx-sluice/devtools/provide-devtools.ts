import { DestroyRef, inject, NgZone, PLATFORM_ID, type Provider } from '@angular/core';
import { checkOption, provideStoreObserver } from 'ngx-sluice';
import { connect, findExtension } from './extension';
import { MonitorLink } from './monitor-link';
import { StoreMonitor } from './store-monitor';

/**
 * How stores appear in Redux DevTools.
 *
 * @example
 * ```ts
 * provideDevtools({ name: 'Back office', maxAge: 200 });
 * ```
 */
export interface DevtoolsOptions {
  /** Goes before each store's name, to tell applications apart. */
  name?: string;
  /** How many entries each store's log keeps: a positive integer or `Infinity`, 50 by default. */
  maxAge?: number;
}

/**
 * Shows every store that has an injector in the Redux DevTools extension, with its labelled writes,
 * its effects and time travel. Without the extension, or on the server, it does nothing.
 *
 * Each store is one instance in the extension's list, under its `name`. Live stores that share a
 * name become `orders`, `orders #2` and so on. An ended store's log stays until a new store takes
 * its name. A panel that opens late gets every store's log.
 *
 * The log has these entries:
 *
 * - The label of a write, or `update` for a write without one.
 * - `load: call`, `load: result` and `load: failure` for an effect named `load`, with its `input`,
 *   `result` or `error`. That effect's `reduce` is logged as `load`.
 * - `tickets.list: call` for a read by the query or lookup `list` of the collection `tickets`, and
 *   `tickets.list` when its rows arrive.
 * - `restore`, `sync`, `hydrate`, `undo` and `redo` for the writes of the other add-ons.
 * - `@@DESTROY` when the store ends.
 *
 * A value that JSON lacks appears with a tag, such as
 * `{ $sluice: 'Date', value: '2026-01-05T09:00:00.000Z' }`. Nested class instances are shown two
 * levels deep.
 *
 * The extension's commands work as follows:
 *
 * - Jump and the slider put back the very objects that the store held then, whatever their types.
 *   If the application writes after a jump, `persist` saves only the top-level keys that it
 *   changes.
 * - Commit restarts the log from the current state. Revert restarts it from the log's oldest state,
 *   and Reset from the state that was passed to the store's constructor.
 * - Pause stops logging.
 * - With Persist on, each store gets back the log and the state of its name after a reload.
 * - Import rebuilds dates, maps, sets, entity collections, big integers, URLs and regular
 *   expressions from the tags in an export. While logging is paused or an action filter is set, it
 *   loads the state and restarts the log.
 *
 * @example
 * ```ts
 * bootstrapApplication(App, {
 *   providers: [typeof ngDevMode === 'undefined' || ngDevMode ? provideDevtools() : []],
 * });
 * ```
 */
export function provideDevtools({ name, maxAge = 50 }: DevtoolsOptions = {}): Provider {
  checkOption('provideDevtools', 'maxAge', maxAge, 'limit');

  return provideStoreObserver(() => {
    // Not `isPlatformServer`: bare Node cannot import @angular/common without Angular's compiler.
    const extension = inject(PLATFORM_ID) === 'server' ? undefined : findExtension();
    if (!extension) return () => undefined;

    const zone = inject(NgZone);
    const links = new Map<string, MonitorLink>();
    const isTaken = (title: string): boolean =>
      links.has(title) ? !!links.get(title)?.obey : titlesOnPage.has(title);
    inject(DestroyRef).onDestroy(() =>
      links.forEach((link, title) => {
        link.connection.unsubscribe();
        titlesOnPage.delete(title);
      }),
    );

    return (handle) => {
      const base = name ? `${name}: ${handle.name}` : handle.name;
      let title = base;
      for (let copy = 2; isTaken(title); copy++) title = `${base} #${copy}`;

      // The extension listens to every window message; in the zone, each would run change detection.
      const link =
        links.get(title) ??
        zone.runOutsideAngular(() => new MonitorLink(connect(extension, title, maxAge), maxAge));
      links.set(title, link);
      titlesOnPage.add(title);
      new StoreMonitor(handle, link, zone).start();
    };
  });
}

/** A title is also an id in the extension, so two applications on a page must not share one. */
const titlesOnPage = /* @__PURE__ */ new Set<string>();
