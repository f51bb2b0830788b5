import { Store, storeHandle } from 'ngx-sluice';

/**
 * Counts what is attached to a store now: the subscribers of its selectors, its feeds, and its open
 * requests. A count that does not fall back after a component has gone shows a leak.
 *
 * Reading a selector's `value` or `signal` does not count. Use a store that outlives the component, because a
 * destroyed store has closed its subscriptions anyway.
 *
 * @example
 * const fixture = TestBed.createComponent(App);
 * fixture.detectChanges();
 * fixture.destroy();
 * expect(openSubscriptions(store)).toBe(0);
 */
export function openSubscriptions<S extends object>(store: Store<S>): number {
  return storeHandle(store).openSubscriptions;
}
