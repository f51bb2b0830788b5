import { expect } from '@playwright/test';
import express from 'express';
import { once } from 'node:events';
import type { Page } from 'puppeteer-core';
import { idempotently } from '../../server/idempotency.mjs';
import { bundlePage } from './bundle-page';
import { test as base } from './harness';
import type { Row } from './outbox-page';

/** A REST server that honours `Idempotency-Key`, makes its own ids, and can be told to misbehave. */
export class RowServer {
  readonly rows = new Map<string, Row>([['first', { id: 'first', mark: 0 }]]);
  /** For each record, by its first id, the marks that were applied. A removal is `'removed'`. */
  readonly applied = new Map<string, unknown[]>([['first', []]]);
  /** The tabs that have sent a change, by their name. */
  readonly senders: string[] = [];
  isDown = false;
  losesAnswer = () => false;
  lostAnswers = 0;
  readonly #firstIds = new Map([['first', 'first']]);
  readonly #once = idempotently();

  readonly handle = (request, response) => {
    const { method, params, body } = request;
    if (method !== 'GET') this.senders.push(request.query.tab);
    if (this.isDown) return request.socket.destroy();
    if (method === 'GET') return response.json([...this.rows.values()]);
    const [status, answer] = this.#once('ann', request.get('Idempotency-Key'), () =>
      this.#write(method, params.id, body),
    );
    if (!this.losesAnswer()) return response.status(status).json(answer);
    this.lostAnswers++;
    return request.socket.destroy();
  };

  #write(method: string, id: string, body: Row) {
    if (method === 'POST') {
      id = `made-${this.#firstIds.size}`;
      this.#firstIds.set(id, body.id);
    } else if (!this.rows.has(id)) {
      return [404, {}];
    }
    const firstId = this.#firstIds.get(id)!;
    this.applied.set(firstId, [...(this.applied.get(firstId) ?? []), body.mark ?? 'removed']);
    if (method === 'DELETE') this.rows.delete(id);
    else this.rows.set(id, { id, mark: body.mark });
    return [method === 'DELETE' ? 204 : 200, this.rows.get(id)];
  }
}

interface Fixtures {
  server: RowServer & { url: string };
  /** Opens a tab with a name, and waits until its stored changes show. */
  open(name: string): Promise<Page>;
}

let script: Promise<string> | undefined;

export const test = base.extend<Fixtures>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads dependencies from the pattern.
  server: async ({}, use) => {
    const rows = new RowServer();
    const text = await (script ??= bundlePage('outbox-page.ts'));
    const listener = express()
      .all('/rows{/:id}', express.json({ limit: '10mb' }), rows.handle)
      .get('/page.js', (_, response) => response.type('js').send(text))
      .get('/elsewhere', (_, response) => response.send('<!doctype html>'))
      .get('/', (_, response) => response.send('<!doctype html><script src="/page.js"></script>'))
      .listen(0, '127.0.0.1');
    await once(listener, 'listening');
    await use(Object.assign(rows, { url: `http://127.0.0.1:${listener.address().port}` }));
    listener.close().closeAllConnections();
  },

  open: ({ profile, server }, use) =>
    use(async (name) => {
      const page = await profile.newTab();
      await page.goto(`${server.url}/?tab=${name}`);
      await page.evaluate(() => window.tab.ready);
      return page;
    }),
});

/** Resolves to whether the change was stored. */
export const mark = (page: Page, id: string, mark: number) =>
  page.evaluate((id, mark) => window.tab.rows.update(id, { mark }).stored, id, mark);

export async function setFrozen(page: Page, isFrozen: boolean) {
  const session = await page.createCDPSession();
  await session.send('Page.setWebLifecycleState', { state: isFrozen ? 'frozen' : 'active' });
}

/** Waits until the tab has nothing queued, and shows the server's rows. */
export async function expectInStep(page: Page, server: RowServer) {
  const byId = (rows: Iterable<Row>) =>
    Object.fromEntries([...rows].map(({ id, mark }) => [id, mark]));
  await expect(async () => {
    const { rows, queue } = await page.evaluate(() => ({
      rows: window.tab.store.snapshot.rows.toArray(),
      queue: window.tab.rows.queue$.value.map(
        ({ kind, id, state, error }) => `${kind} ${id} ${state} ${error}`,
      ),
    }));
    expect([queue, byId(rows)]).toEqual([[], byId(server.rows.values())]);
  }).toPass({ timeout: 120_000, intervals: [200] });
}
