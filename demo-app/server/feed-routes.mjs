import { Router } from 'express';
import { z } from 'zod';
import { sampleOrder } from './sample-orders.mjs';
import { sendEvent } from './server-sent-events.mjs';

/**
 * An endless stream of orders as server-sent events, a shipping quote for each, and a count of
 * what is still open. Each page names a channel of its own, so tabs do not count each other.
 * `POST /:channel/ending` ends the channel's streams, with a `how` of "fail" or "complete".
 */
export function feedRoutes(network) {
  const open = new Set();
  let lastNumber = 20_000;

  const track = (kind) => (request, response, next) => {
    const entry = { kind, channel: request.params.channel, response };
    if (!response.closed) open.add(entry);
    response.on('close', () => open.delete(entry));
    next();
  };
  const openOn = (channel, kind) =>
    [...open].filter((entry) => entry.channel === channel && entry.kind === kind);

  const routes = Router();

  routes.get('/:channel/orders', track('stream'), (request, response) => {
    if (response.closed) return;
    const sendOrder = () => sendEvent(response, 'order', sampleOrder(++lastNumber));
    const timer = setInterval(sendOrder, 700);
    response.on('close', () => clearInterval(timer));
    response.type('text/event-stream');
    sendOrder();
  });

  routes.get('/:channel/quotes/:quantity', track('quote'), network, (request, response) => {
    response.json(4.5 + quote.parse(request.params).quantity * 0.75);
  });

  routes.post('/:channel/ending', (request, response) => {
    const { how } = ending.parse(request.body);
    for (const stream of openOn(request.params.channel, 'stream')) {
      sendEvent(stream.response, how, null);
      stream.response.end();
    }
    response.status(204).end();
  });

  routes.get('/:channel/activity', ({ params: { channel } }, response) => {
    response.json({
      streams: openOn(channel, 'stream').length,
      requests: openOn(channel, 'quote').length,
    });
  });

  return routes;
}

const quote = z.object({ quantity: z.coerce.number().int().min(1) });
const ending = z.object({ how: z.enum(['fail', 'complete']) });
