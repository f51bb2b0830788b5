import { HttpClient } from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import { RemoteContext } from 'ngx-sluice/remote';
import { httpBackoff } from 'ngx-sluice/requests';
import { Observable, retry } from 'rxjs';
import { ordersUrl } from '../../common/api-urls';
import { describeFailure as describeAnyFailure } from '../../common/network/failures';
import { once } from '../../common/network/once';
import { Order, OrderEvent, OrderHistory, OrderPage } from './order';
import { sharedEvents } from './shared-events';

@Injectable({ providedIn: 'root' })
export class OrdersApi {
  private readonly http = inject(HttpClient);

  page(page: number): Observable<OrderPage> {
    return this.read(`${ordersUrl}?page=${page}`);
  }

  history(id: string): Observable<OrderHistory> {
    return this.read(`${orderUrl(id)}/history`);
  }

  post({ id, customer, product, quantity }: Order, context: RemoteContext): Observable<Order> {
    return this.http.post<Order>(ordersUrl, { id, customer, product, quantity }, once(context));
  }

  patch(id: string, changes: Partial<Order>, context: RemoteContext): Observable<Order> {
    return this.http.patch<Order>(orderUrl(id), changes, once(context));
  }

  step(id: string, step: number, context: RemoteContext): Observable<Order> {
    return this.http.post<Order>(`${orderUrl(id)}/steps`, { step }, once(context));
  }

  delete(id: string, context: RemoteContext): Observable<unknown> {
    return this.http.delete(orderUrl(id), once(context));
  }

  resize(size: number): Observable<unknown> {
    return this.http.put(`${ordersUrl}/size`, { size });
  }

  /** It connects again by itself, and each connection starts with `reload`. */
  events(account: string): Observable<OrderEvent> {
    const events$ = new Observable<OrderEvent>((subscriber) => {
      const source = new EventSource(`api/events/${account}`);
      for (const type of ['order', 'removal', 'reload'] as const) {
        source.addEventListener(type, ({ data }) =>
          subscriber.next({ type, data: JSON.parse(data) }),
        );
      }
      source.addEventListener('error', () => subscriber.next({ type: 'lost' }));
      return () => source.close();
    });
    return sharedEvents(`orders of ${account}`, events$);
  }

  // Each read retries by itself: one lost page must not restart a load of forty.
  private read<T>(url: string): Observable<T> {
    return this.http.get<T>(url).pipe(retry(httpBackoff({ count: 8, maxDelay: 2000 })));
  }
}

/** One sentence for the user about a failed request. */
export function describeFailure(failure: unknown): string {
  const { code } = failure as { code?: string };
  return code === 'SLUICE092' ? 'The order was not placed.' : describeAnyFailure(failure);
}

function orderUrl(id: string): string {
  return `${ordersUrl}/${encodeURIComponent(id)}`;
}
