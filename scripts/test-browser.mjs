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
