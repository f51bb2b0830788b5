import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { npm, root } from './run.mjs';

export const sources = join(root, 'projects/ngx-sluice');
export const dist = join(root, 'dist/ngx-sluice');

/** The main entry point, and one for each folder with an ng-package.json. */
export function entryPoints() {
  const secondary = readdirSync(sources)
    .filter((folder) => existsSync(join(sources, folder, 'ng-package.json')))
    .map((folder) => `ngx-sluice/${folder}`);
  return ['ngx-sluice', ...secondary].map((specifier) => ({
    specifier,
    flatName: specifier.replace('/', '-'),
  }));
}

/** The entry points that the compatibility promise and the API reference cover. */
export function publicEntryPoints() {
  return entryPoints().filter(({ specifier }) => specifier !== 'ngx-sluice/internal');
}

/** Packs `folder` as it is, without building, and returns the path of the tarball. */
export function pack(folder, destination) {
  const flags = ['--ignore-scripts', '--loglevel=error', '--pack-destination', destination];
  npm(['pack', ...flags], { cwd: folder, stdio: ['ignore', 'ignore', 'inherit'] });
  const { name, version } = readManifest(folder);
  return join(destination, `${name}-${version}.tgz`);
}

export function readManifest(folder) {
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
}
