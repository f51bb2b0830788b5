import { DestroyRef, inject, InjectionToken } from '@angular/core';
import { LinkedList } from '../graph/linked-list';

/** What to call when the application ends. Angular does not destroy a route's injector then. */
export const APPLICATION = /* @__PURE__ */ new InjectionToken('ngx-sluice', {
  providedIn: 'root',
  factory: () => {
    const hooks = new LinkedList<() => void>();
    inject(DestroyRef).onDestroy(() => hooks.toArray().forEach((hook) => hook()));
    return hooks;
  },
});
