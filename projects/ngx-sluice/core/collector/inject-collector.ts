import {
  assertInInjectionContext,
  type DestroyRef,
  ErrorHandler,
  inject,
  InjectionToken,
  Injector,
} from '@angular/core';
import { destroyRefOf, lookUp } from '../injection/look-up';
import { Collector, ERROR_HANDLER, type ReportingCollector } from './collector';

/** Holds the collectors below the root: Angular does not destroy a route's injector with the application. */
const ROOT_COLLECTOR = /* @__PURE__ */ new InjectionToken<Collector>(
  typeof ngDevMode === 'undefined' || ngDevMode ? 'ngx-sluice collectors' : '',
  { factory: injectCollector },
);

/**
 * A collector that ends with the current component, directive or service, or with the application,
 * and sends teardown errors to `ErrorHandler`. Outside an injection context, pass an injector.
 *
 * Ending with the application matters for a service in a route's `providers`, because Angular does
 * not destroy that injector after a server render.
 *
 * This function asks for the `ErrorHandler`, so calling it in an `ErrorHandler` or one of its
 * dependencies is a circular dependency. Use `new Collector(inject(DestroyRef))` there.
 *
 * @example
 * class Clock {
 *   readonly #collector = injectCollector().add(interval(1000).subscribe());
 * }
 */
export function injectCollector(options?: { readonly injector?: Injector }): Collector {
  if ((typeof ngDevMode === 'undefined' || ngDevMode) && !options?.injector) {
    assertInInjectionContext(injectCollector);
  }
  const injector = options?.injector ?? inject(Injector);
  const collector: ReportingCollector = new Collector(
    destroyRefOf(injector) as DestroyRef | undefined,
  );
  // Looked up now: the teardowns run during destroy, when the injector no longer answers.
  collector[ERROR_HANDLER] = lookUp(injector, ErrorHandler);
  // A collector in the root has the application for its owner already.
  lookUp(injector, ROOT_COLLECTOR, { skipSelf: true })?.add(collector);
  return collector;
}
