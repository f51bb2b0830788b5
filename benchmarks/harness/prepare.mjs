import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { buildLibraryIfStale, installMissing } from '../../scripts/lib/install.mjs';
import { readManifest } from '../../scripts/lib/package.mjs';
import { npm, root } from '../../scripts/lib/run.mjs';

export const benchmarks = join(root, 'benchmarks');

/** Installs and builds whatever is missing or stale: the workspace, the library and the peers. */
export function prepare() {
  installMissing();
  buildLibraryIfStale();
  const wanted = Object.entries(readManifest(benchmarks).dependencies);
  if (wanted.every(([name, version]) => installedVersion(name) === version)) return;
  console.log('Installing the peers in benchmarks/.');
  const flags = ['--ignore-scripts', '--no-audit', '--no-fund'];
  npm(['ci', '--prefix', benchmarks, ...flags], { cwd: benchmarks });
}

/** The version of a package, from benchmarks/ or else from the workspace. */
export function installedVersion(name) {
  const folder = [benchmarks, root]
    .map((parent) => join(parent, 'node_modules', name))
    .find((path) => existsSync(join(path, 'package.json')));
  return folder && readManifest(folder).version;
}
