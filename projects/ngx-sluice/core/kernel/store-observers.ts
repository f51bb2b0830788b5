import { InjectionToken } from '@angular/core';

/** Each is called with every new store. They make their own handles, so a store need not. */
export const STORE_OBSERVERS = /* @__PURE__ */ new InjectionToken<
  readonly ((store: object) => void)[]
>('ngx-sluice');
