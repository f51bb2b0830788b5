// Holds the built package to its two promises, against each release: what was written for the
// release still compiles, and the two open each other's stored state.
import { buildLibraryIfStale, installMissing } from './lib/install.mjs';
import { main, run } from './lib/run.mjs';

await main(() => {
  installMissing();
  buildLibraryIfStale();
  run(process.execPath, ['--test', 'scripts/released/promises.test.mjs']);
});
