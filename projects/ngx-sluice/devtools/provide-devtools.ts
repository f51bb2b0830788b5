import { DestroyRef, inject, NgZone, PLATFORM_ID, type Provider } from '@angular/core';
import { checkOption, provideStoreObserver } from 'ngx-sluice';
import { connect, findExtension } from './extension';
import { MonitorLink } from './monitor-link';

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
 * bootstrapApplication(App, { providers: [isDevMode() ? provideDevtools() : []] });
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
    inject(DestroyRef).onDestroy(() => links.forEach((link) => link.connection.unsubscribe()));

    return (handle) => {
      const base = name ? `${name}: ${handle.name}` : handle.name;
      let title = base;
      for (let copy = 2; links.get(title)?.inUse; copy++) title = `${base} #${copy}`;

      // The extension listens to every window message; in the zone, each would run change detection.
      const link =
        links.get(title) ??
        zone.runOutsideAngular(
          () => new MonitorLink(connect(extension, title, maxAge), zone, maxAge),
        );
      links.set(title, link);
      link.show(handle);
    };
  });
}
