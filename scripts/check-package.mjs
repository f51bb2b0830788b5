// Checks what users get, from the tarball of dist/ngx-sluice and from the repository's root.
import { mkdirSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { buildLibraryIfStale } from './lib/install.mjs';
import { dist, entryPoints, pack, readManifest } from './lib/package.mjs';
import { main, root, run } from './lib/run.mjs';

const modules = join(root, 'node_modules');

await main(() => {
  buildLibraryIfStale();
  for (const [name, folder] of Object.entries({ tarball: dist, 'git install': root })) {
    console.log(`\nChecking the ${name}.`);
    const scratch = mkdtempSync(join(tmpdir(), 'ngx-sluice-package-'));
    try {
      check(pack(folder, scratch), scratch);
    } finally {
      rmSync(scratch, { recursive: true, force: true });
    }
  }
});

function check(tarball, scratch) {
  const specifiers = entryPoints().map(({ specifier }) => specifier);
  node([join(modules, 'publint/src/cli.js'), 'run', tarball, '--strict']);

  // Like Angular's own packages, this one is ES modules only and needs `exports` support.
  const subpaths = specifiers.map((specifier) => specifier.replace('ngx-sluice', '.'));
  const attw = join(modules, '@arethetypeswrong/cli/dist/index.js');
  const flags = ['--profile', 'esm-only', '--no-definitely-typed', '--format', 'table-flipped'];
  node([attw, tarball, ...flags, '--entrypoints', ...subpaths]);

  install(tarball, scratch);
  for (const specifier of specifiers) {
    node([join(root, 'scripts/check-import.mjs'), specifier], { cwd: scratch });
  }
}

/** Unpacks the package beside links to its dependencies, which needs no network. */
function install(tarball, scratch) {
  const folder = join(scratch, 'node_modules/ngx-sluice');
  mkdirSync(folder, { recursive: true });
  run('tar', ['-xzf', tarball, '--strip-components=1', '-C', folder]);
  // Only declared ones, so that a forgotten dependency fails to import.
  const { dependencies, peerDependencies } = readManifest(folder);
  for (const name of [
    ...Object.keys({ ...dependencies, ...peerDependencies }),
    '@angular/compiler',
  ]) {
    const link = join(scratch, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(modules, name), link, 'junction');
  }
}

function node(args, options) {
  run(process.execPath, args, options);
}
