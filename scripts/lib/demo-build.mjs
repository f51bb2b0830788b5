import { buildLibraryIfStale, installMissing } from './install.mjs';
import { ng } from './run.mjs';

/** Builds the demo into dist/demo/<configuration>, after whatever it needs and lacks. */
export function buildDemo(...configurations) {
  installMissing();
  buildLibraryIfStale();
  for (const configuration of configurations) {
    ng(['build', 'demo', '--configuration', configuration]);
  }
}
