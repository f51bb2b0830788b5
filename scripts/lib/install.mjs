import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { npm, root } from './run.mjs';

/** Installs the locked dependencies, unless every one that package.json names is already there. */
export function installMissing() {
  const { dependencies, devDependencies } = readJson('package.json');
  const locked = readJson('package-lock.json').packages;
  const isInstalled = (name) => {
    const folder = `node_modules/${name}`;
    const manifest = `${folder}/package.json`;
    return (
      existsSync(join(root, manifest)) && readJson(manifest).version === locked[folder]?.version
    );
  };
  if (Object.keys({ ...dependencies, ...devDependencies }).every(isInstalled)) return;

  console.log('Installing dependencies with `npm ci`.');
  npm(['ci', '--include=dev', '--no-audit', '--no-fund']);
}

/** Builds dist/ngx-sluice, unless it is newer than its sources, as it is after an install. */
export function buildLibraryIfStale() {
  const builtAt = modifiedAt('dist/ngx-sluice/package.json');
  const library = 'projects/ngx-sluice';
  // Folders count too: deleting a file changes only the time of its folder.
  const sources = readdirSync(join(root, library), { recursive: true })
    .filter((path) => !/\.(spec|test-d)\.ts$/.test(path))
    .map((path) => join(library, path));
  const inputs = [library, ...sources, 'package-lock.json', 'tsconfig.json'];
  if (inputs.some((path) => modifiedAt(path) > builtAt)) npm(['run', 'build']);
}

function readJson(path) {
  return JSON.parse(readFileSync(join(root, path), 'utf8'));
}

function modifiedAt(path) {
  return statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
}
