import { expect as baseExpect } from '@playwright/test';
import express from 'express';
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { join } from 'node:path';
import { jsonServerProcess } from '../json-server-process.mjs';
import { codeBlocks } from '../manual.mjs';
import { newApplication } from '../new-application.mjs';
import { withPage } from '../with-page.mjs';

// The outbox may wait for 30 seconds between two attempts.
const expect = baseExpect.configure({ timeout: 60_000 });

/** Follows docs/tutorial.md with the page's own files and commands. Only the ports differ. */
export async function tutorial(workspace) {
  const blocks = codeBlocks('docs/tutorial.md');
  const [normal, readOnly] = blocks
    .map(({ code }) => code)
    .filter((code) => code.startsWith('npx json-server'));
  const [firstStore, app, offlineStore] = blocks.filter(({ file }) => file);

  await newApplication(workspace, 'tasks');
  workspace.write(
    'projects/tasks/db.json',
    blocks.find(({ language }) => language === 'json').code,
  );
  const api = await jsonServerProcess(workspace.path('projects/tasks'));
  const server = {
    start: () => api.start(normal),
    startReadOnly: () => api.start(readOnly),
    stop: api.stop,
    task: (title) =>
      JSON.parse(workspace.read('projects/tasks/db.json')).tasks.find((it) => it.title === title),
  };

  async function build(...files) {
    for (const { file, code } of files) {
      const text = code.replace('http://localhost:3000', api.origin);
      workspace.write(join('projects/tasks/src/app', file), text);
    }
    // As `npm start` builds it.
    const output = await workspace.ng('build', 'tasks', '--configuration=development');
    assert.doesNotMatch(output, /WARNING/);
  }

  await build(firstStore, app);
  const site = express()
    .use(express.static(workspace.path('dist/tasks/browser')))
    .listen(0, '127.0.0.1');
  try {
    await once(site, 'listening');
    await server.start();
    await withPage(workspace, async (page) => {
      const screen = await screenOf(page);
      await page.goto(`http://127.0.0.1:${site.address().port}`);
      await showsPages(screen);
      await edits(screen, server);
      await build(offlineStore);
      await worksOffline(screen, server);
    });
  } finally {
    site.close().closeAllConnections();
    await server.stop();
  }
}

/** Notes each text that the page shows, so that a busy machine cannot miss one that lasts a second. */
async function screenOf(page) {
  let texts = [];
  await page.exposeFunction('noteText', (text) => texts.push(text));
  await page.addInitScript(() => {
    const { document, MutationObserver, noteText } = globalThis;
    const note = () => {
      const parts = [...document.querySelectorAll('h1, p')].map((part) => part.textContent.trim());
      noteText(
        parts
          .filter((part) => part !== 'Add')
          .join(' | ')
          .replaceAll('Finish ', ''),
      );
    };
    const all = { subtree: true, childList: true, characterData: true };
    new MutationObserver(note).observe(document, all);
  });
  return {
    page,
    shows: (text) => expect.poll(() => texts.at(-1)).toBe(text),
    showed: (text) => expect.poll(() => texts).toContain(text),
    press(name) {
      texts = [];
      return page.getByRole('button', { name, exact: true }).click();
    },
    reload() {
      texts = [];
      return page.reload();
    },
  };
}

async function showsPages({ page, shows, showed, press }) {
  const firstPage = '7 open, page 1 | Sweep | Paint | Shop | Changes pending: 0';
  await shows(firstPage);

  await press('Next');
  await showed('7 open, page 2 | Sweep | Paint | Shop | Changes pending: 0');
  await shows('7 open, page 2 | Cook | Wash | Iron | Changes pending: 0');

  const requests = [];
  page.on('request', (request) => requests.push(request.url()));
  await press('Previous');
  await shows(firstPage);
  assert.deepEqual(requests, []);
}

async function edits({ page, shows, showed, press }, server) {
  await press('Finish Sweep');
  await showed('6 open, page 1 | Paint | Shop | Changes pending: 1');
  await shows('6 open, page 1 | Paint | Shop | Cook | Changes pending: 0');

  await page.getByLabel('Title').fill('Read');
  const readAgain = page.waitForResponse(/_page=1/);
  await press('Add');
  await showed('7 open, page 1 | Paint | Shop | Cook | Changes pending: 1');
  await (await readAgain).finished();
  await shows('7 open, page 1 | Paint | Shop | Cook | Changes pending: 0');
  assert.deepEqual(server.task('Read'), { id: 8, title: 'Read', done: false });

  await server.startReadOnly();
  await press('Finish Paint');
  await shows('7 open, page 1 | Paint | Shop | Cook | Changes pending: 0 | Not saved. Retry');

  await server.start();
  await press('Retry');
  await shows('6 open, page 1 | Shop | Cook | Wash | Changes pending: 0');
}

async function worksOffline({ page, shows, press, reload }, server) {
  await reload();
  await shows('6 open, page 1 | Shop | Cook | Wash | Changes pending: 0');

  await server.stop();
  // The outbox stores a change before it sends it.
  const attempted = page.waitForEvent('requestfailed');
  await press('Finish Shop');
  await shows('5 open, page 1 | Cook | Wash | Changes pending: 1');
  await attempted;
  await expect.poll(() => page.evaluate(hasCopy)).toBe(true);

  await reload();
  await shows('5 open, page 1 | Cook | Wash | Changes pending: 1 | Cannot load this page.');
  assert.equal(server.task('Shop').done, false);

  await server.start();
  await shows('5 open, page 1 | Cook | Wash | Iron | Changes pending: 0');
  assert.equal(server.task('Shop').done, true);
}

/** Runs in the page, where a development build lets a test reach the component's store. */
function hasCopy() {
  const { document, ng } = globalThis;
  return (
    ng.getComponent(document.querySelector('app-root')).store.copy.savedAt$.value !== undefined
  );
}
