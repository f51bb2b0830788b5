import { defineConfig } from '@playwright/test';
import { chromiumArgs, findChromium } from '../scripts/lib/chromium.mjs';

// There is no `webServer`: each test starts a server of its own on a free port.
export default defineConfig({
  testDir: 'e2e',
  testMatch: '**/*.e2e.ts',
  outputDir: '../test-results',
  forbidOnly: Boolean(process.env.CI),
  // Tests share nothing, and spend much of their time waiting, so two fit even on two cores.
  workers: 2,
  // Only a broken test waits this long. No test asserts how long something took.
  timeout: 180_000,
  expect: { timeout: 45_000 },
  reporter: [['list'], ['json', { outputFile: '../reports/playwright.json' }]],
  use: {
    launchOptions: {
      executablePath: process.env.SLUICE_FIREFOX ?? findChromium(),
      args: chromiumArgs,
    },
    screenshot: 'only-on-failure',
  },
});
