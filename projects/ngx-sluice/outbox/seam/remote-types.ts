import type { Outbox } from 'ngx-sluice/remote';

// The two sides of `Outbox.attach`. They have no exported names, since no application needs them.

export type Desk = Parameters<Outbox['attach']>[0];
export type Courier = NonNullable<ReturnType<Outbox['attach']>>;
export type Change = Parameters<Desk['adopt']>[0];
