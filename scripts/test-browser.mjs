// Runs the built library in Chromium, with a profile on disk. The folders of browser-tests are:
// - storage: `persist` and the outbox on real storage, with several tabs, reloads and a killed
//   browser. Its chaos test compares three tabs' outbox with the changes that were stored. It also
//   runs, unchanged, the offline store that release 12e3941 generated.
// - queries: queries on json-server, in two tabs with an outbox, and through the hydration of a
//   server render in production mode.
// - clients: the real HttpClient, fetch, axios, ky, openapi-fetch and postgrest-js, each against a
//   table of a server's answers.
//
// Arguments go to Playwright: `npm run test:browser -- outbox` runs the files with that name.
import { findChromium } from './lib/chromium.mjs';
import { buildLibraryIfStale, installMissing } from './lib/install.mjs';
import { main, playwright } from './lib/run.mjs';

await main(() => {
  installMissing();
  buildLibraryIfStale();
  const env = { CHROME_BIN: findChromium() };
  playwright(['test', '--config', 'browser-tests', ...process.argv.slice(2)], { env });
});
