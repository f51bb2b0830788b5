import { expect } from '@playwright/test';
import { transform } from 'esbuild';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'puppeteer-core';
import { errorsOf, flush, save, start, stateOf, storedText, test } from './harness';

test.use({ storageName: 'IndexedDB' });

/** Runs one request on the object store itself, as code other than ours would. */
const raw = (page: Page, method: 'put' | 'getAllKeys', ...args: unknown[]) =>
  page.evaluate(
    (method, args) =>
      new Promise((resolve) => {
        const opening = indexedDB.open('ngx-sluice');
        opening.onsuccess = () => {
          const transaction = opening.result.transaction('state', 'readwrite');
          const records = transaction.objectStore('state');
          const request = records[method](args[0] as never, args[1] as never);
          transaction.oncomplete = () => resolve(request.result);
          opening.result.close();
        };
      }),
    method,
    args,
  );

/** Writes as a page does that closes before it can do more than leave a note. */
async function leaveNote(page: Page, part: Record<string, unknown>) {
  await page.evaluate((part) => {
    Object.assign(window, { setTimeout: () => 0 });
    window.app.store.patchState(part);
    dispatchEvent(new Event('pagehide'));
  }, part);
  expect(await raw(page, 'getAllKeys')).toContainEqual(['app', expect.any(String), 0]);
}

test('tabs that save at the same moment all keep their keys, without sync', async ({ openTab }) => {
  const tabs = [await openTab(), await openTab(), await openTab()];
  await Promise.all(
    tabs.map((tab, index) =>
      tab.evaluate(async (name) => {
        for (let count = 0; count < 30; count++) {
          window.app.store.patchState({ [`${name} ${count}`]: count });
          await window.app.flush();
        }
      }, `tab${index}`),
    ),
  );
  expect(Object.keys(await stateOf(await openTab()))).toHaveLength(1 + 3 * 30);
});

test('a connection that was closed without an event is opened again', async ({ openTab }) => {
  const tab = await openTab('idle');
  await tab.evaluate(() => {
    const { transaction } = IDBDatabase.prototype;
    IDBDatabase.prototype.transaction = function (...args) {
      Object.assign(window, { loseConnection: () => this.close() });
      return transaction.apply(this, args);
    };
  });
  await start(tab);
  for (const note of ['first', 'second']) {
    await tab.evaluate('loseConnection()');
    await save(tab, { note });
    expect([await storedText(tab), await errorsOf(tab)]).toEqual([
      expect.stringContaining(note),
      [],
    ]);
  }
});

test('an open tab lets the database be deleted, and saves afterwards', async ({ openTab }) => {
  const tab = await openTab();
  await save(tab, { note: 'personal' });
  const outcome = await tab.evaluate(
    () =>
      new Promise((resolve) => {
        const deletion = indexedDB.deleteDatabase('ngx-sluice');
        deletion.onsuccess = deletion.onblocked = ({ type }: Event) => resolve(type);
      }),
  );
  expect(outcome).toBe('success');
  expect(await storedText(tab)).toBe('');

  await save(tab, { note: 'next user' });
  expect(await storedText(tab)).toContain('next user');
  expect(await errorsOf(tab)).toEqual([]);
});

test("a method of the application's own is not bypassed", async ({ openTab }) => {
  const tab = await openTab('idle');
  await tab.evaluate(() => {
    const { setItem } = window.storage;
    window.storage = { ...window.storage, setItem: (key, text) => setItem(key, `\n${text}`) };
  });
  await start(tab);
  await save(tab, { note: 'wrapped' });
  expect(await storedText(tab)).toMatch(/^\nngx-sluice/);
});

test.describe("a closing page's note", () => {
  test('is folded into the text by the next page', async ({ openTab }) => {
    const tab = await openTab();
    await save(tab, { todo: 'milk' });
    await leaveNote(tab, { note: 'é 🌊'.repeat(20_000) });

    const next = await openTab();
    expect(await stateOf(next)).toEqual({ note: 'é 🌊'.repeat(20_000), todo: 'milk' });
    await expect.poll(() => raw(next, 'getAllKeys')).toEqual(['app']);
    expect(await stateOf(await openTab())).toEqual(await stateOf(next));
  });

  test('goes over an older version that it has not read', async ({ openTab }) => {
    const [older, newer] = [await openTab(), await openTab({ version: 2 })];
    await save(older, { todo: 'milk' });
    await leaveNote(newer, { note: 'new' });
    expect(await stateOf(await openTab({ version: 2 }))).toEqual({ note: 'new', todo: 'milk' });
  });

  test('gives way to a later text from a release that does not read notes', async ({ openTab }) => {
    const tab = await openTab();
    await save(tab, { note: 'first' });
    await leaveNote(tab, { note: 'second' });
    await raw(tab, 'put', 'ngx-sluice/1 v1 - {"state":[{"note":1},"third"],"stamps":{}}', 'app');
    expect(await stateOf(await openTab())).toEqual({ note: 'third' });
  });

  test('outlasts an unreadable text', async ({ openTab }) => {
    const tab = await openTab();
    await leaveNote(tab, { note: 'kept' });
    await raw(tab, 'put', 'junk', 'app');
    const next = await openTab();
    await flush(next);
    expect([await stateOf(next), await errorsOf(next)]).toEqual([{ note: 'kept' }, ['SLUICE040']]);
    expect(await raw(next, 'getAllKeys')).toEqual(['app', 'app.unreadable']);
  });

  test('is removed by clear', async ({ openTab }) => {
    const [other, tab] = [await openTab(), await openTab()];
    await leaveNote(tab, { note: 'personal' });
    await other.evaluate(() => window.app.clear());
    expect(await raw(other, 'getAllKeys')).toEqual([]);
  });
});

test("the manual's recipe moves a state over from localStorage", async ({ openTab }) => {
  const manual = readFileSync(join(__dirname, '../../docs/persistence.md'), 'utf8');
  const [, recipe] = /^\/\/ move-to-indexed-db\.ts\n(?:import .*\n)+([^]*?)^```/m.exec(manual)!;
  const { code } = await transform(recipe.replace('export ', ''), { loader: 'ts' });
  const move = `(() => { const indexedDbStorage = () => storage; ${code} return moveToIndexedDb('app'); })()`;

  const tab = await openTab('idle');
  await tab.evaluate(() => localStorage.setItem('app', '{"note":"moved"}'));
  await tab.evaluate(move);
  await start(tab);
  expect(await stateOf(tab)).toEqual({ note: 'moved' });
  expect(await tab.evaluate(() => localStorage.length)).toBe(0);

  // A tab of the release before may still be writing to localStorage.
  await tab.evaluate(() => localStorage.setItem('app', '{"note":"late"}'));
  await tab.evaluate(move);
  expect(await storedText(tab)).toContain('moved');
  expect(await tab.evaluate(() => localStorage.getItem('app'))).toContain('late');
});
