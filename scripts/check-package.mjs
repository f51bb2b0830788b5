// Checks what users get, from the tarball of dist/ngx-sluice and from the repository's root.
import { join } from 'node:path';
import { buildLibraryIfStale } from './lib/install.mjs';
import { dist, entryPoints } from './lib/package.mjs';
import { main, root, run } from './lib/run.mjs';
import { withStagedInstall } from './lib/staged-install.mjs';

const modules = join(root, 'node_modules');

await main(() => {
  buildLibraryIfStale();
  for (const [name, folder] of Object.entries({ tarball: dist, 'git install': root })) {
    console.log(`\nChecking the ${name}.`);
    withStagedInstall(folder, check);
  }
});

function check({ tarball, project }) {
  const specifiers = entryPoints().map(({ specifier }) => specifier);
  node([join(modules, 'publint/src/cli.js'), 'run', tarball, '--strict']);

  // Like Angular's own packages, this one is ES modules only and needs `exports` support.
  const subpaths = specifiers.map((specifier) => specifier.replace('ngx-sluice', '.'));
  const attw = join(modules, '@arethetypeswrong/cli/dist/index.js');
  const flags = [
    '--profile',
    'esm-only',
    '--no-definitely-typed',
    '--no-summary',
    '--format',
    'table-flipped',
  ];
  node([attw, tarball, ...flags, '--entrypoints', ...subpaths]);

  for (const specifier of specifiers) {
    node([join(root, 'scripts/check-import.mjs'), specifier], { cwd: project });
  }
}

function node(args, options) {
  run(process.execPath, args, options);
}
