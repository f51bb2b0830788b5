import { DestroyRef, inject, InjectionToken, Injector } from '@angular/core';
import { Collector, injectCollector } from 'ngx-sluice';

/** Angular does not destroy a route's injector when the application ends. */
const APPLICATION = /* @__PURE__ */ new InjectionToken('ngx-sluice/requests', {
  providedIn: 'root',
  factory: () => new Collector(inject(DestroyRef)),
});

/** Ends with the injector or its application. With no injector, only `unsubscribe` ends it. */
export function cacheLifetime(injector: Injector | undefined): Collector {
  if (!injector) return new Collector();
  const lifetime = injectCollector({ injector });
  try {
    injector.get(APPLICATION, null, { skipSelf: true })?.add(lifetime);
  } catch {
    // The injector or its parent is destroyed already.
    lifetime.unsubscribe();
  }
  return lifetime;
}

/** The injection context's injector, if there is one. Angular has no public way to ask first. */
export function contextInjector(): Injector | undefined {
  try {
    return inject(Injector);
  } catch {
    return undefined;
  }
}
