import type { Injector } from '@angular/core';
import type { ShareOptions } from 'ngx-sluice/operators';

/** The second argument of a store's constructor. */
export interface StoreOptions {
  /** For errors and add-ons. Default: the class name, which a production build shortens. */
  readonly name?: string;
  /**
   * The store ends with this injector, and reports errors to its `ErrorHandler`. Default: that of
   * the injection context, if any.
   *
   * The injection context is the caller's. Say that a root service makes a store, a feed or a cache
   * at first use, and that a component's constructor uses it first. What the service made would end
   * with that component, so pass the service's own injector.
   *
   * @example
   * class Preferences {
   *   readonly #injector = inject(Injector);
   *   #store?: Store<{ theme: string }>;
   *
   *   get store(): Store<{ theme: string }> {
   *     return (this.#store ??= new Store({ theme: 'light' }, { injector: this.#injector }));
   *   }
   * }
   */
  readonly injector?: Injector;
  /** The default sharing of the store's selectors. */
  readonly share?: ShareOptions;
  /**
   * Whether development builds freeze the state's plain objects and arrays. `'strict'` also freezes
   * the items of entity collections, and what selectors return. Default: `true`. Production builds
   * never freeze. Other class instances, such as a `Date` or a `Map`, are left alone with all that
   * they hold. An object in an array can still gain a property, because Signal Forms marks each
   * row. An object that was first frozen under a key cannot, so copy it when you move it into an
   * array that a form edits.
   */
  readonly freeze?: boolean | 'strict';
}
