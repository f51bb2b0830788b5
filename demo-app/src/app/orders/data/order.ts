export interface Order extends NewOrder {
  /** Given by the server, so an order that is still being placed has none. */
  readonly number: number | null;
  readonly status: OrderStatus;
  /** Rises with every write on the server. */
  readonly version: number;
  /** A deleted order stays as a tombstone, so that an older answer cannot bring it back. */
  readonly deleted: boolean;
}

export interface NewOrder {
  /** Chosen here, so that a retry cannot create the order twice. */
  readonly id: string;
  readonly customer: string;
  readonly product: string;
  readonly quantity: number;
}

export interface OrderDetail extends Order {
  readonly history: readonly { version: number; at: string; summary: string }[];
}

export interface OrderPage {
  readonly page: number;
  readonly pageCount: number;
  readonly orders: readonly Order[];
}

export const orderStatuses = ['open', 'packed', 'shipped', 'delivered'] as const;
export type OrderStatus = (typeof orderStatuses)[number];

export const maxQuantity = 999;
