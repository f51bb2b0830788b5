import { HttpClient } from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import { Observable } from 'rxjs';
import { withLock } from '../common/network/with-lock';

/** The server's endless stream of orders, on a channel that belongs to this page alone. */
@Injectable()
export class FeedApi {
  private readonly http = inject(HttpClient);
  private readonly channel = `api/feeds/${crypto.randomUUID()}`;

  /** It waits while another tab has a stream, since one with its quotes takes up to five connections. */
  orders(): Observable<FeedOrder> {
    const orders$ = new Observable<FeedOrder>((subscriber) => {
      const events = new EventSource(`${this.channel}/orders`);
      const fail = (): void => subscriber.error(new Error('The order stream failed.'));
      events.addEventListener('order', ({ data }) => subscriber.next(JSON.parse(data)));
      events.addEventListener('complete', () => subscriber.complete());
      events.addEventListener('fail', fail);
      events.addEventListener('error', fail);
      return () => events.close();
    });
    return withLock('order feed', orders$);
  }

  /** Slow on purpose, so that a few are always open. */
  quote({ quantity }: FeedOrder): Observable<number> {
    const params = { latency: 1400, jitter: 800 };
    return this.http.get<number>(`${this.channel}/quotes/${quantity}`, { params });
  }

  end(how: Ending): Observable<unknown> {
    return this.http.post(`${this.channel}/ending`, { how });
  }

  activity(): Observable<Activity> {
    return this.http.get<Activity>(`${this.channel}/activity`);
  }
}

export type Ending = 'fail' | 'complete';

export interface FeedOrder {
  readonly number: number;
  readonly customer: string;
  readonly quantity: number;
}

/** What the server has open for this page. */
export interface Activity {
  readonly streams: number;
  readonly requests: number;
}
