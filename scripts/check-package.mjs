// Checks what users get, from the tarball of dist/ngx-sluice and from the repository's root.
//
// It runs publint and attw, and imports each entry point in Node without Angular's compiler. Only
// `add-to` may change a global, a built-in or RxJS, and none may start a timer. Only `router` may
// import Angular's router, which needs the compiler, and none may import Angular's forms.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildLibraryIfStale } from './lib/install.mjs';
import { dist, entryPoints } from './lib/package.mjs';
import { main, root, run } from './lib/run.mjs';
import { withStagedInstall } from './lib/staged-install.mjs';

const modules = join(root, 'node_modules');

await main(() => {
  buildLibraryIfStale();
  checkOptionalPackages();
  for (const [name, folder] of Object.entries({ tarball: dist, 'git install': root })) {
    console.log(`\nChecking the ${name}.`);
    withStagedInstall(folder, check);
  }
});

/** An application may lack the router and the forms. Typings count too: it compiles against them. */
function checkOptionalPackages() {
  const optional = /^(?:import|export) .*'(@angular\/(?:router|forms)|ngx-sluice\/router)\b.*';$/gm;
  for (const { specifier, flatName } of entryPoints()) {
    const texts = [`fesm2022/${flatName}.mjs`, `types/${flatName}.d.ts`].map((file) =>
      readFileSync(join(dist, file), 'utf8'),
    );
    const found = new Set([...texts.join('\n').matchAll(optional)].map(([, name]) => name));
    const [actual, allowed] = [
      [...found],
      specifier === 'ngx-sluice/router' ? ['@angular/router'] : [],
    ];
    if (`${actual}` !== `${allowed}`) {
      throw new Error(
        `Of the optional packages, ${specifier} imports [${actual}], not [${allowed}].`,
      );
    }
  }
  console.log('Only ngx-sluice/router imports the router, and nothing imports @angular/forms.');
}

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
