import type { Injector } from '@angular/core';
import type { ShareOptions } from 'ngx-sluice/operators';

/** The second argument of a store's constructor. */
export interface StoreOptions {
  /** For errors and add-ons. Default: the class name, which a production build shortens. */
  readonly name?: string;
  /** The store ends with this injector. Default: that of the injection context, if any. */
  readonly injector?: Injector;
  /** The default sharing of the store's selectors. */
  readonly share?: ShareOptions;
  /**
   * Whether development builds freeze the state's plain objects and arrays. `'strict'` also freezes
   * the items of entity collections, and what selectors return. Default: `true`.
   */
  readonly freeze?: boolean | 'strict';
}
