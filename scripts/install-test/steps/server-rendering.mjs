import { expect } from '@playwright/test';
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { withPage } from '../with-page.mjs';

const patience = 120_000;

export async function serverRendering(workspace) {
  workspace.addFixtures('rendered');
  // Production is what ships. Only development checks each hydrated node against the server's.
  for (const configuration of ['production', 'development']) {
    await workspace.ng('build', 'rendered', '--configuration', configuration);
    await withServer(workspace, async (url) => {
      await keepsRequestsApart(url);
      await withPage(workspace, (page) => hydrates(page, url));
      await withPage(workspace, (page) => hydratesLate(page, url));
    });
  }
}

function notesFor(visitor, ids = [1, 2, 3]) {
  return ids.map((id) => `Note ${id} for ${visitor}`);
}

async function keepsRequestsApart(url) {
  const visitors = Array.from({ length: 50 }, (_, index) => `visitor-${index}`);
  const render = async (visitor) => {
    const address = `${url}?crowd=${visitors.length}&visitor=${visitor}`;
    const html = await (await fetch(address, { signal: AbortSignal.timeout(patience) })).text();
    // Each note is there twice: in the list, and in the transferred state.
    const expected = [...notesFor(visitor), ...notesFor(visitor)];
    assert.deepEqual(html.match(/Note \d for visitor-\d+/g), expected, html);
  };
  await Promise.all(visitors.map(render));
}

async function hydrates(page, url) {
  const visitor = '</script><script>window.escaped = true</script><!-- & "quoted"';
  const loads = [];
  const complaints = [];
  page.on('request', (request) => loads.push(...(request.url().match(/api\/notes\/\d/) ?? [])));
  page.on('console', (message) => {
    if (['error', 'warning'].includes(message.type())) complaints.push(message.text());
  });
  // Hydration keeps the server's nodes. A mismatch or a flash would remove them.
  await page.addInitScript(() => {
    window.removed = [];
    new MutationObserver((changes) => {
      const nodes = changes.flatMap((change) => [...change.removedNodes]);
      const names = nodes.map(({ nodeName }) => nodeName);
      window.removed.push(...names.filter((name) => ['UL', 'LI'].includes(name)));
    }).observe(document, { childList: true, subtree: true });
  });

  await page.goto(`${url}?${new URLSearchParams({ visitor })}`);
  await page.getByRole('button', { name: 'More' }).click();

  const notes = page.getByRole('listitem');
  await expect(notes).toHaveText(notesFor(visitor, [1, 2, 3, 4]), { timeout: patience });
  assert.deepEqual(loads, ['api/notes/4']);
  assert.deepEqual(complaints, []);
  assert.deepEqual(await page.evaluate('window.removed'), []);
  assert.equal(await page.evaluate('window.escaped'), undefined);
}

/** A deferred block takes the server's state on the page that was rendered, and on no other. */
async function hydratesLate(page, url) {
  const footer = page.locator('footer');
  const expectOnScroll = async (text) => {
    await footer.scrollIntoViewIfNeeded();
    await expect(footer).toHaveText(text, { timeout: patience });
  };
  const open = async () => {
    await page.goto('about:blank');
    await page.goto(`${url}products/1?b=x+y&a=1`);
    await expect(page.getByRole('button', { name: 'More' })).toBeEnabled({ timeout: patience });
  };

  await open();
  await expectOnScroll('Reviews of 1, loaded by the server, live');

  await open();
  await page.getByRole('link', { name: 'Next product' }).click();
  await page.waitForURL(/products\/2/);
  await expectOnScroll('Reviews of 2, loaded by the browser, live');
}

/** Also checks that the server logs no error, and that no timer keeps it alive afterwards. */
async function withServer(workspace, use) {
  const server = spawn(workspace.node, [workspace.path('projects/rendered/serve.mjs')], {
    env: { ...workspace.env, NG_ALLOWED_HOSTS: '127.0.0.1' },
  });
  let errors = '';
  server.stderr.on('data', (text) => (errors += text));
  const next = (emitter, event, problem) =>
    once(emitter, event, { signal: AbortSignal.timeout(patience) }).catch(() =>
      assert.fail(`${problem}\n${errors}`),
    );

  try {
    const [greeting] = await next(server.stdout, 'data', 'The server did not start.');
    await use(`http://127.0.0.1:${/port (\d+)/.exec(greeting)[1]}/`);
    server.stdin.end();
    await next(server, 'close', 'The server did not end by itself.');
    assert.equal(errors, '');
  } finally {
    server.kill();
  }
}
