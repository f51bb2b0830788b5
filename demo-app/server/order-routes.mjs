import { Router } from 'express';
import { z } from 'zod';
import { accountOf } from './accounts.mjs';
import { idempotently } from './idempotency.mjs';
import { statuses } from './sample-orders.mjs';
import { sendEvent } from './server-sent-events.mjs';

/**
 * The HTTP face of each account's `OrderBook`.
 *
 * - `GET /?page=1` gives one of 40 pages, newest first, and `GET /:id/history` an order's last 20 changes.
 * - `POST /` creates an order from `customer`, `product` and `quantity`. It keeps an `id`, or makes one.
 * - `PATCH /:id` sets any of those three, or `status`. `DELETE /:id` answers 204.
 * - `POST /:id/steps` adds `step`, which is 1 or -1, to the quantity.
 * - `PUT /size` sets `size` to 10000 or 100000 orders.
 */
export function orderRoutes(accounts) {
  const once = idempotently();
  const read = (act) => (request, response) =>
    response.json(act(accounts.bookOf(accountOf(request)), request));
  const write = (status, act) => (request, response) => {
    const account = accountOf(request);
    const book = accounts.bookOf(account);
    response
      .status(status)
      .json(once(account, request.get('Idempotency-Key'), () => act(book, request)));
  };

  return Router()
    .get(
      '/',
      read((book, { query }) => book.page(paging.parse(query).page)),
    )
    .get(
      '/:id/history',
      read((book, { params }) => book.history(params.id)),
    )
    .post(
      '/',
      write(201, (book, { body }) => book.create(placing.parse(body))),
    )
    .post(
      '/:id/steps',
      write(200, (book, { params, body }) => {
        const next = book.find(params.id).quantity + stepping.parse(body).step;
        return book.edit(params.id, edit.parse({ quantity: next }));
      }),
    )
    .put(
      '/size',
      write(204, (book, { body }) => book.resize(sizing.parse(body).size)),
    )
    .patch(
      '/:id',
      write(200, (book, { params, body }) => book.edit(params.id, edit.parse(body))),
    )
    .delete(
      '/:id',
      write(204, (book, { params }) => book.delete(params.id)),
    );
}

/** An account's changes as they happen. `EventSource` can send no header, so the path names the account. */
export function orderEvents(accounts) {
  return (request, response) => {
    const book = accounts.bookOf(request.params.account);
    const send = (name, data) => sendEvent(response, name, data);
    book.on('change', send);
    response.on('close', () => book.off('change', send));
    response.type('text/event-stream').write('retry: 1000\n');
    // Whatever happened before this, the tab has missed.
    send('reload', null);
  };
}

const name = z.string().trim().min(1).max(60);
const quantity = z.int().min(1).max(999);

const paging = z.object({ page: z.coerce.number().int().min(1).default(1) });
const sizing = z.object({ size: z.literal([10_000, 100_000]) });
const stepping = z.strictObject({ step: z.literal([-1, 1]) });
const draft = z.strictObject({ customer: name, product: name, quantity });
const placing = draft.extend({ id: name.optional() });
const edit = draft
  .extend({ status: z.enum(statuses) })
  .partial()
  .refine((fields) => Object.keys(fields).length > 0, 'Give at least one field.');
