import { chromium } from '@playwright/test';
import assert from 'node:assert/strict';
import { chromiumArgs } from '../lib/chromium.mjs';

/** Lends `use` a page in a new Chromium. An error that nothing on the page caught is a failure. */
export async function withPage(workspace, use) {
  const browser = await chromium.launch({ executablePath: workspace.chromium, args: chromiumArgs });
  try {
    const page = await browser.newPage();
    const uncaught = [];
    page.on('pageerror', (error) => uncaught.push(error.message));
    await use(page);
    assert.deepEqual(uncaught, []);
  } finally {
    await browser.close();
  }
}
