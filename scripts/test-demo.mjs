// Arguments go to Playwright: `npm run test:demo -- orders` runs the files with that name.
import { findChromium } from './lib/chromium.mjs';
import { buildDemo } from './lib/demo-build.mjs';
import { main, playwright } from './lib/run.mjs';

await main(() => {
  buildDemo('development', 'production');
  const env = { CHROME_BIN: findChromium() };
  playwright(['test', '--config', 'demo-app', ...process.argv.slice(2)], { env });
});
