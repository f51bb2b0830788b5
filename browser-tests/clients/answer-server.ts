import express, { type Response } from 'express';
import { once } from 'node:events';
import { oncePerKey } from '../support/once-per-key';

export interface Row {
  id: number | string;
  title: string;
  by?: 'server';
}

export interface Exchange {
  response: Response;
  /** Carries the change out, once for its key, and gives the record. */
  write(): Row;
  /** Refuses the change, and every later request with its key. */
  refuse(status: number): void;
}

/** How the server treats one attempt. */
export type Reply = (exchange: Exchange) => unknown;

export const signInPage = '<!doctype html>\n<html><title>Sign in</title><form></form></html>';

/** The records of one cell, behind an API that honours `Idempotency-Key`. */
export class Api {
  readonly rows = new Map<number, Row>([[1, { id: 1, title: 'old' }]]);
  /** The changes that were carried out. */
  readonly writes: string[] = [];
  readonly #once = oncePerKey();
  #nextId = 42;

  /** The last reply stands until the server has recovered. */
  constructor(private readonly replies: Reply[]) {}

  handle(request, response) {
    const { attempt } = request.params;
    const once = (act) => this.#once(request.get('Idempotency-Key'), act);
    const write = () => once(() => this.#write(request));
    if (attempt !== 'recovered') {
      const reply = this.replies[attempt - 1] ?? this.replies.at(-1);
      const refuse = (status) => response.status(once(() => [status])[0]).json({ message: 'No' });
      return reply({ response, refuse, write: () => write()[1] });
    }
    if (request.method === 'GET') return response.json([...this.rows.values()]);
    const [status, row] = write();
    return response.status(status).json(row ?? { message: 'No' });
  }

  #write({ method, params, query, body }) {
    // PostgREST names a row as `?id=eq.1`.
    const id = method === 'POST' ? this.#nextId++ : Number(params.id ?? query.id.slice(3));
    if (method !== 'POST' && !this.rows.has(id)) return [404];
    const row: Row = { ...this.rows.get(id), ...body, id, by: 'server' };
    this.writes.push(`${method} ${id}`);
    if (method === 'DELETE') this.rows.delete(id);
    else this.rows.set(id, row);
    return [{ POST: 201, PATCH: 200, DELETE: 204 }[method], row];
  }
}

/** Serves a page with that script, and each API under its path. */
export async function startServer(script: string, apis: Map<string, Api>) {
  const listener = express()
    .set('etag', false)
    .all('/:path/:attempt/rows{/:id}', express.json(), (request, response) =>
      apis.get(request.params.path).handle(request, response.set('Cache-Control', 'no-store')),
    )
    .all('/sign-in', (_, response) => response.set('Cache-Control', 'no-store').send(signInPage))
    .get('/page.js', (_, response) => response.type('js').send(script))
    .get('/', (_, response) => response.send('<!doctype html><script src="/page.js"></script>'))
    .listen(0, '127.0.0.1');
  await once(listener, 'listening');
  return {
    url: `http://127.0.0.1:${listener.address().port}`,
    close: () => listener.close().closeAllConnections(),
  };
}
