import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { root, run } from '../lib/run.mjs';

/** Compiles an unpacked release's demo, templates included. It takes the library from `dist`. */
export function compileDemo(folder) {
  const ngc = join(root, 'node_modules/@angular/compiler-cli/bundles/src/bin/ngc.js');
  run(process.execPath, [ngc, '-p', join(folder, 'demo-app/tsconfig.app.json'), '--noEmit']);
}

/** Compiles an unpacked release's type tests against the typings in `dist`. */
export function compileTypeTests(folder, widened = {}) {
  const library = join(folder, 'projects/ngx-sluice');
  const tests = readdirSync(library, { recursive: true })
    .filter((path) => path.endsWith('.test-d.ts'))
    .map((path) => path.replaceAll('\\', '/'));
  assert.ok(tests.length > 0, 'The release has no type tests.');

  for (const path of tests) {
    const exact = widened[path];
    let source = readFileSync(join(library, path), 'utf8');
    source = source.replace("from './index'", `from 'ngx-sluice/${dirname(path)}'`);
    assert.doesNotMatch(source, /from '\./, `${path} imports the release's own source.`);
    if (exact) source = source.replace(exact, exact.replace('toEqualTypeOf', 'toExtend'));
    writeFileSync(join(library, path), source);
  }

  // Beside the release's own, since paths in `types` are relative to the file that is compiled.
  const config = join(library, 'tsconfig.type-tests.json');
  const built = join(folder, 'dist/ngx-sluice');
  const paths = { 'ngx-sluice': [built], 'ngx-sluice/*': [join(built, '*')] };
  const settings = { extends: './tsconfig.types.json', compilerOptions: { paths } };
  writeFileSync(config, JSON.stringify(settings));
  run(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), '-p', config]);
}
