import { controlledRequests } from 'ngx-sluice/testing';
import { Order, OrderHistory, OrderPage } from '../data/order';

/** Stands in for `OrdersApi`. A test answers or fails its requests, in any order. */
export function fakeOrdersApi() {
  const patches = controlledRequests<[id: string, changes: Partial<Order>], Order>();
  return {
    page: controlledRequests<number, OrderPage>(),
    history: controlledRequests<string, OrderHistory>(),
    post: controlledRequests<Order, Order>(),
    delete: controlledRequests<string, null>(),
    patch: (id: string, changes: Partial<Order>) => patches([id, changes]),
    patches,
  };
}
