import type { Store, StoreHandle } from 'ngx-sluice';
import type { EntityId } from 'ngx-sluice/entities';
import type { RemoteOptions } from './remote-options';
import type { Row, Rows } from './table/row';

/** What each part of a collection is told of it. */
export interface Setup {
  readonly handle: StoreHandle<Record<PropertyKey, Rows>>;
  readonly key: PropertyKey;
  readonly idKey: string;
  /** `name` is for errors, as in `shop.orders`. `label` is for writes and effects, as in `orders`. */
  readonly name: string;
  readonly label: string;
  readonly options: RemoteOptions<Row, EntityId, unknown>;
  /** A store for the collection's own selectors. It is hidden from DevTools, and ends with the application's. */
  newStore(): Store<object>;
}
