import { formerIdOf } from 'ngx-sluice/entities';

/** An id that stays the same when the server gives a new row its own, so that the row keeps its element. */
export function lastingIdOf(row: { readonly id: number }): number | string {
  return formerIdOf(row) ?? row.id;
}
