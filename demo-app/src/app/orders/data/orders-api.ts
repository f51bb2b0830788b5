import { HttpClient, HttpErrorResponse } from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import { httpBackoff } from 'ngx-sluice/requests';
import { Observable, retry } from 'rxjs';
import { Order, OrderDetail, OrderPage } from './order';
import { OrderChange } from './order-change';

@Injectable({ providedIn: 'root' })
export class OrdersApi {
  private readonly http = inject(HttpClient);

  page(page: number): Observable<OrderPage> {
    return this.read(`${ordersUrl}?page=${page}`);
  }

  detail(id: string): Observable<OrderDetail> {
    return this.read(orderUrl(id));
  }

  /** Answers with the order as the server has it after the change. */
  send(change: OrderChange): Observable<Order> {
    const url = orderUrl(change.id);
    switch (change.kind) {
      case 'create': {
        const { customer, product, quantity } = change;
        return this.http.put<Order>(url, { customer, product, quantity });
      }
      case 'edit':
        return this.http.patch<Order>(url, change.fields);
      case 'delete':
        return this.http.delete<Order>(url);
    }
  }

  // Each read retries by itself: one lost page must not restart a load of forty.
  private read<T>(url: string): Observable<T> {
    return this.http.get<T>(url).pipe(retry(httpBackoff({ count: 8, maxDelay: 2000 })));
  }
}

export const ordersUrl = 'api/orders';

/** One sentence for the user about a failed request. */
export function describeFailure(error: unknown): string {
  const message: unknown =
    error instanceof HttpErrorResponse && error.status && error.error?.message;
  return typeof message === 'string' ? message : 'The server did not answer.';
}

function orderUrl(id: string): string {
  return `${ordersUrl}/${encodeURIComponent(id)}`;
}
