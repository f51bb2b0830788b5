import { inject, Injectable } from '@angular/core';
import { Store } from 'ngx-sluice';
import { catchError, EMPTY, tap } from 'rxjs';
import { FeedApi, FeedOrder } from './feed-api';

/** The latest orders of the stream, each with a shipping quote that is fetched as it arrives. */
@Injectable()
export class TickerStore extends Store<TickerState> {
  private readonly api = inject(FeedApi);

  readonly orders$ = this.select('orders');
  readonly stream$ = this.select('stream');

  // #region store
  readonly quote = this.effect((order: FeedOrder) => this.api.quote(order), {
    concurrency: 4,
    reduce: (state, price, order) => withQuote(state, order, price),
  });

  constructor() {
    super({ orders: [], stream: 'waiting' }, { name: 'ticker', freeze: 'strict' });

    const orders$ = this.api.orders().pipe(
      tap({
        next: (order) => this.quote(order),
        error: () => this.patchState({ stream: 'failed' }),
        complete: () => this.patchState({ stream: 'completed' }),
      }),
      catchError(() => EMPTY),
    );
    this.connect(orders$, withOrder); // ends with the store
  }
  // #endregion
}

interface TickerState {
  readonly orders: readonly (FeedOrder & { readonly price?: number })[];
  readonly stream: 'waiting' | 'live' | 'failed' | 'completed';
}

function withOrder(state: TickerState, order: FeedOrder): TickerState {
  return { stream: 'live', orders: [order, ...state.orders].slice(0, 6) };
}

function withQuote(state: TickerState, { number }: FeedOrder, price: number): TickerState {
  const orders = state.orders.map((order) =>
    order.number === number ? { ...order, price } : order,
  );
  return { ...state, orders };
}
