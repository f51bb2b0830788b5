// The outbox's chaos test with many seeds: `npm run test:chaos -- [seeds] [--firefox]`.
import { parseArgs } from 'node:util';
import { findChromium } from './lib/chromium.mjs';
import { findFirefox } from './lib/firefox.mjs';
import { buildLibraryIfStale, installMissing } from './lib/install.mjs';
import { main, playwright } from './lib/run.mjs';

await main(() => {
  const { values, positionals } = parseArgs({
    options: { firefox: { type: 'boolean' } },
    allowPositionals: true,
  });
  const [seeds = '20'] = positionals;
  if (!/^[1-9]\d*$/.test(seeds)) throw new Error(`"${seeds}" is no number of seeds.`);
  installMissing();
  buildLibraryIfStale();
  const browser = values.firefox
    ? { SLUICE_FIREFOX: findFirefox() }
    : { CHROME_BIN: findChromium() };
  playwright(['test', '--config', 'browser-tests', 'outbox-chaos'], {
    env: { ...browser, CHAOS_SEEDS: seeds },
  });
});
