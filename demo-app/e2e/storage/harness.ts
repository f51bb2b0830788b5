import { test as base, type Page } from '@playwright/test';
import { build } from 'esbuild';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import type { OpenOptions, StorageName } from './harness-page';

const bundles = join(__dirname, '../../../dist/ngx-sluice/fesm2022');

/** Bundles the harness page against the built library, not its sources. */
async function bundlePage() {
  const { outputFiles } = await build({
    entryPoints: [join(__dirname, 'harness-page.ts')],
    bundle: true,
    write: false,
    minify: true,
    plugins: [
      {
        name: 'built-library',
        setup: (bundler) =>
          bundler.onResolve({ filter: /^ngx-sluice(\/|$)/ }, ({ path }) => ({
            path: join(bundles, `${path.replace('/', '-')}.mjs`),
          })),
      },
    ],
  });
  return outputFiles[0].text;
}

interface Fixtures {
  storageName: StorageName;
  /** Opens a tab, and starts its store unless given `'idle'`. Tabs of one test share storage. */
  openTab(options?: OpenOptions | 'idle'): Promise<Page>;
}

export const test = base.extend<Fixtures, { origin: string }>({
  storageName: ['localStorage', { option: true }],

  origin: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads dependencies from the pattern.
    async ({}, use) => {
      const script = await bundlePage();
      const server = createServer((request, response) => {
        const isScript = request.url === '/page.js';
        response.setHeader('content-type', `text/${isScript ? 'javascript' : 'html'}`);
        response.end(isScript ? script : '<!doctype html><script src="/page.js"></script>');
      });
      await once(server.listen(0, '127.0.0.1'), 'listening');
      await use(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
      server.closeAllConnections();
      server.close();
    },
    { scope: 'worker' },
  ],

  openTab: ({ context, origin, storageName }, use) =>
    use(async (options = {}) => {
      const page = await context.newPage();
      await page.goto(`${origin}/${storageName}`);
      if (options !== 'idle') await start(page, options);
      return page;
    }),
});

export const start = (page: Page, options: OpenOptions = {}) =>
  page.evaluate((options) => window.start(options), options);

export const stateOf = (page: Page) => page.evaluate(() => window.app.store.snapshot);

export const errorsOf = (page: Page) => page.evaluate(() => window.app.errors);

export const storedText = (page: Page, key = 'app') =>
  page.evaluate(async (key) => (await window.storage.getItem(key)) ?? '', key);

export const save = (page: Page, part: Record<string, unknown>) =>
  page.evaluate((part) => {
    window.app.store.patchState(part);
    return window.app.flush();
  }, part);

/** Writes with timers switched off, so that only leaving the page can save, however slow the test. */
export const writeWithoutTimers = (page: Page, part: Record<string, unknown>) =>
  page.evaluate((part) => {
    Object.assign(window, { setTimeout: () => 0 });
    window.app.store.patchState(part);
  }, part);

/** Closes the tab as its user would, with the page's unload events. */
export async function close(page: Page) {
  await Promise.all([page.waitForEvent('close'), page.close({ runBeforeUnload: true })]);
}
