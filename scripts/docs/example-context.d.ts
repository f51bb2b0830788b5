// The application that the examples in doc comments may refer to without declaring it.
import type { HttpClient } from '@angular/common/http';
import type { Effect, Store } from 'ngx-sluice';
import type { Entities } from 'ngx-sluice/entities';
import type { RequestCache } from 'ngx-sluice/requests';
import type { ControlledRequests } from 'ngx-sluice/testing';
import type { Observable } from 'rxjs';

export interface Order {
  id: number;
  status: 'open' | 'paid';
}

export interface OrdersState {
  orders: Entities<Order>;
  filter: 'all' | 'open';
  count: number;
}

export interface EditorState {
  draft: string;
  saving: boolean;
}

export interface BoardState {
  filters: string[];
  draft: string;
}

export class OrdersApi {
  getPage(page: number): Observable<Order[]>;
}

export class OrdersStore extends Store<OrdersState> {
  readonly loadPage: Effect<number, Order[]>;
  constructor();
}

export const App: new () => object;
export const cache: RequestCache<number, Order>;
export const http: HttpClient;
export const save: ControlledRequests<Order, Order>;
export const store: OrdersStore;
