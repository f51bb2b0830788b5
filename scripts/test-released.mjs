// Holds the built package to its promises, against each release: what was written for the release
// still compiles, the two open each other's stored state, and their tabs share an outbox.
// Give `promises` or `outbox` to run only that part.
//
// The programs are the release's demo and type tests. The tabs run in Chromium, with each as the
// sender, and also with changes that the released tab cannot read.
import { findChromium } from './lib/chromium.mjs';
import { buildLibraryIfStale, installMissing } from './lib/install.mjs';
import { main, run } from './lib/run.mjs';

await main(() => {
  installMissing();
  buildLibraryIfStale();
  const parts = process.argv.length > 2 ? process.argv.slice(2) : ['promises', 'outbox'];
  const env = parts.includes('outbox') ? { CHROME_BIN: findChromium() } : {};
  // One after the other, as they unpack a release into the same folder.
  for (const part of parts) {
    run(process.execPath, ['--test', `scripts/released/${part}.test.mjs`], { env });
  }
});
