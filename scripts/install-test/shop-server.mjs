import express from 'express';
import { once } from 'node:events';

/**
 * Serves a built application on loopback while `use` runs, with the API that the generated stores
 * call. `api.hold()` delays the answers until the function that it returns is called.
 */
export async function withShopServer(folder, use) {
  let gate;
  const api = {
    failing: false,
    todos: [{ id: '1', name: 'Order seals' }],
    /** Drops the connections of the requests for jobs. */
    cutOff: false,
    jobs: [{ id: '1', name: 'Dredge' }],
    jobKeys: [],
    hold() {
      let release;
      gate = new Promise((resolve) => (release = resolve));
      return release;
    },
  };

  const app = express().use(express.static(folder), express.json());
  app.use('/api', async (_request, response, next) => {
    await gate;
    if (api.failing) response.sendStatus(500);
    else next();
  });
  app.get('/api/cart', (_request, response) => response.json([{ id: '1', name: 'Brass valve' }]));
  app.all('/api/jobs', (request, response) => {
    if (request.method === 'POST') api.jobKeys.push(request.get('Idempotency-Key'));
    if (api.cutOff) return request.socket.destroy();
    if (request.method === 'POST') api.jobs.push(request.body);
    return response.json(request.method === 'POST' ? request.body : api.jobs);
  });
  app.get('/api/todos', (_request, response) => response.json(api.todos));
  app.post('/api/todos', ({ body }, response) => {
    api.todos.push({ ...body, id: `saved/${api.todos.length}` });
    response.status(201).json(api.todos.at(-1));
  });
  app.patch('/api/todos/:id', ({ params, body }, response) => {
    response.json(
      Object.assign(
        api.todos.find(({ id }) => id === params.id),
        body,
      ),
    );
  });
  app.delete('/api/todos/:id', ({ params }, response) => {
    api.todos = api.todos.filter(({ id }) => id !== params.id);
    response.sendStatus(204);
  });

  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  try {
    await use(`http://127.0.0.1:${server.address().port}/`, api);
  } finally {
    server.close().closeAllConnections();
  }
}
