import { DestroyRef, inject, InjectionToken } from '@angular/core';
import { Collector } from '../collector/collector';

/** Ends with the application. Angular does not destroy a route's injector then. */
export const APPLICATION = /* @__PURE__ */ new InjectionToken('ngx-sluice', {
  providedIn: 'root',
  factory: () => new Collector(inject(DestroyRef)),
});
