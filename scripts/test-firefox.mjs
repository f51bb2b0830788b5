// Runs the storage tests in Firefox, over WebDriver BiDi. Arguments go to Playwright's runner.
import { findFirefox } from './lib/firefox.mjs';
import { buildLibraryIfStale, installMissing } from './lib/install.mjs';
import { main, playwright } from './lib/run.mjs';

await main(() => {
  installMissing();
  buildLibraryIfStale();
  const env = { SLUICE_FIREFOX: findFirefox() };
  playwright(
    ['test', '--config', 'browser-tests', 'browser-tests/storage', ...process.argv.slice(2)],
    { env },
  );
});
