import type { Observable } from 'rxjs';

/** What a mock store's `effect` has beside a real one's. The testing kit provides it, so that no application pays for it. */
export interface MockEffect<Page> {
  /** Stands in for a query's server. */
  answer?<Row>(rows: Iterable<Row>, rules: { matches?(row: Row): unknown }): Observable<Page>;
}
