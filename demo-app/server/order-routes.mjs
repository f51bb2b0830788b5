import { Router } from 'express';
import { z } from 'zod';
import { accountOf } from './accounts.mjs';
import { statuses } from './sample-orders.mjs';

/** The HTTP face of each account's `OrderBook`. Every write answers with the order as it then stands. */
export function orderRoutes(accounts) {
  const routes = Router();
  const answer = (act) => (request, response) =>
    response.json(act(accounts.bookOf(accountOf(request)), request));
  routes.get(
    '/',
    answer((book, { query }) => book.page(paging.parse(query).page)),
  );
  routes
    .route('/:id')
    .get(answer((book, { params }) => book.detail(params.id)))
    .put(answer((book, { params, body }) => book.create(params.id, draft.parse(body))))
    .patch(answer((book, { params, body }) => book.edit(params.id, edit.parse(body))))
    .delete(answer((book, { params }) => book.delete(params.id)));
  return routes;
}

const name = z.string().trim().min(1).max(60);
const quantity = z.int().min(1).max(999);

const paging = z.object({ page: z.coerce.number().int().min(1).default(1) });
const draft = z.strictObject({ customer: name, product: name, quantity });
const edit = z
  .strictObject({ quantity, status: z.enum(statuses) })
  .partial()
  .refine((fields) => Object.keys(fields).length > 0, 'Give a quantity or a status.');
