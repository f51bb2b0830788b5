import type { Collector } from 'ngx-sluice';
import { Subscription } from 'rxjs';

declare module 'rxjs' {
  interface Subscription {
    /**
     * Makes this subscription end with `owner`, and returns it. Importing `ngx-sluice/add-to` once
     * adds the method to every subscription.
     *
     * @example
     * interval(1000).subscribe().addTo(new Collector());
     */
    addTo(owner: Collector | Subscription): this;
  }
}

Subscription.prototype.addTo = function (this: Subscription, owner): Subscription {
  owner.add(this);
  return this;
};
