import { assertInInjectionContext, ErrorHandler, inject, Injector } from '@angular/core';
import { destroyRefOf, lookUp } from '../injection/look-up';
import { reportError } from '../injection/report-error';
import { Collector, REPORT, type ReportingCollector } from './collector';

/**
 * A collector that ends with the current component, directive or service, and sends teardown
 * errors to `ErrorHandler`. Outside an injection context, pass an injector.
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
  const collector: ReportingCollector = new Collector(destroyRefOf(injector));
  // Looked up now: the teardowns run during destroy, when the injector no longer answers.
  const handler = lookUp(injector, ErrorHandler);
  collector[REPORT] = (error) => reportError(handler, error);
  return collector;
}
