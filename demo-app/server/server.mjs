import express from 'express';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { root } from '../../scripts/lib/run.mjs';
import { Accounts } from './accounts.mjs';
import { deskRoutes } from './desk-routes.mjs';
import { feedRoutes } from './feed-routes.mjs';
import { HelpDesk } from './help-desk.mjs';
import { answerWithProblem, HttpProblem } from './http-problem.mjs';
import { orderEvents, orderRoutes } from './order-routes.mjs';
import { Profiles } from './profiles.mjs';
import { simulatedNetwork } from './simulated-network.mjs';

/**
 * Serves a build of the demo, and its API, on loopback. The data lives in memory.
 * Tests pass `intercept`, an Express middleware that sees each API request first, and `random`.
 */
export async function startServer({ port = 0, build = 'development', intercept, random } = {}) {
  const site = join(root, 'dist/demo', build);
  const accounts = new Accounts();
  const desk = new HelpDesk();
  const profiles = new Profiles();
  const network = simulatedNetwork(random);

  const api = express.Router();
  api.use(express.json(), (request, response, next) => {
    // Chromium queues identical requests for anything it might cache.
    response.set('Cache-Control', 'no-store');
    next();
  });
  if (intercept) api.use(intercept);
  api.use('/orders', network, orderRoutes(accounts));
  api.use('/desk', network, deskRoutes(accounts, desk, profiles));
  api.get('/events/:account', orderEvents(accounts));
  api.use('/feeds', feedRoutes(network));
  api.get('/echo/:text', network, (request, response) => response.json(request.params.text));
  api.use((request) => {
    throw new HttpProblem(404, `The API has no ${request.method} ${request.path}.`);
  });

  const app = express();
  app.use(requireLoopbackHost);
  app.use('/api', api);
  app.use(express.static(site));
  app.get(/^[^.]*$/, (request, response) => response.sendFile('index.html', { root: site }));
  app.use(answerWithProblem);

  const server = createServer(app).listen(port, '127.0.0.1');
  await once(server, 'listening').catch((cause) => {
    if (cause.code !== 'EADDRINUSE') throw cause;
    throw new Error(`Port ${port} is in use. Stop what holds it, or set PORT to another.`, {
      cause,
    });
  });

  return {
    url: `http://localhost:${server.address().port}`,
    accounts,
    desk,
    profiles,
    orders: accounts.bookOf('upper'),
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

// Without this, any website could reach the API by pointing a name of its own at 127.0.0.1.
function requireLoopbackHost(request, response, next) {
  if (['localhost', '127.0.0.1'].includes(request.hostname)) return next();
  throw new HttpProblem(403, 'Open the demo at localhost or 127.0.0.1.');
}
