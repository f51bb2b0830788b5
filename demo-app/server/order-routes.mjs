import { Router } from 'express';
import { z } from 'zod';
import { statuses } from './sample-orders.mjs';

/** The HTTP face of an `OrderBook`. Every write answers with the order as it then stands. */
export function orderRoutes(book) {
  const routes = Router();
  routes.get('/', ({ query }, response) => response.json(book.page(paging.parse(query).page)));
  routes
    .route('/:id')
    .get(({ params }, response) => response.json(book.detail(params.id)))
    .put(({ params, body }, response) => response.json(book.create(params.id, draft.parse(body))))
    .patch(({ params, body }, response) => response.json(book.edit(params.id, edit.parse(body))))
    .delete(({ params }, response) => response.json(book.delete(params.id)));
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
