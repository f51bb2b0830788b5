// Builds the complete package in dist/ngx-sluice.
//
// A folder of projects/ngx-sluice with an ng-package.json is an entry point. The build, the package
// check and the API reports all find a new one by themselves.
import { copyFileSync, existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dist, readManifest, sources } from './lib/package.mjs';
import { main, ng, root, run } from './lib/run.mjs';

await main(() => {
  ng(['build', 'ngx-sluice']);
  const generated = readManifest(dist);
  // The manifest is written last, so a build that fails from here on does not look finished.
  rmSync(join(dist, 'package.json'));
  // It would leave out the package.json that marks the schematics as CommonJS.
  rmSync(join(dist, '.npmignore'));

  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  run(process.execPath, [tsc, '--project', join(sources, 'schematics')]);

  // A git install has the root manifest, which does not say that the typings are ES modules.
  writeFileSync(join(dist, 'types/package.json'), '{ "type": "module" }\n');

  for (const file of ['README.md', 'LICENSE'].filter((name) => existsSync(join(root, name)))) {
    copyFileSync(join(root, file), join(dist, file));
  }
  writeFileSync(join(dist, 'package.json'), `${JSON.stringify(manifest(generated), null, 2)}\n`);
});

/**
 * The root package.json is the one manifest to edit. A git install uses it as it is; the tarball
 * gets this copy, with its paths moved and the entry points that ng-packagr found listed by name.
 */
function manifest({ type, module, typings, exports }) {
  const moved = JSON.stringify(readManifest(root)).replaceAll('./dist/ngx-sluice/', './');
  const published = { ...JSON.parse(moved), type, module, typings, exports };
  for (const field of ['scripts', 'devDependencies', 'files']) delete published[field];
  return published;
}
