import { controlledRequests } from 'ngx-sluice/testing';
import { Order, OrderDetail, OrderPage } from '../data/order';
import { OrderChange } from '../data/order-change';

/** Stands in for `OrdersApi`. A test answers or fails its requests, in any order. */
export function fakeOrdersApi() {
  return {
    page: controlledRequests<number, OrderPage>(),
    detail: controlledRequests<string, OrderDetail>(),
    send: controlledRequests<OrderChange, Order>(),
  };
}
