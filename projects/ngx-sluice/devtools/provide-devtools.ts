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
