import { JavaScriptTransformer } from '@angular/build/private';
import { build } from 'esbuild';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { root } from './run.mjs';

/** The esbuild options of an Angular production build, with `ngx-sluice` taken from dist. */
export const productionOptions = {
  absWorkingDir: root,
  bundle: true,
  format: 'esm',
  target: 'es2022',
  conditions: ['es2020', 'es2015', 'module'],
  mainFields: ['es2020', 'es2015', 'browser', 'module', 'main'],
  define: { ngDevMode: 'false', ngServerMode: 'false', ngHmrMode: 'false' },
  nodePaths: [join(root, 'dist')],
  // The workspace's tsconfig.json would send `ngx-sluice` to its sources.
  tsconfigRaw: {},
  legalComments: 'none',
  logLevel: 'error',
};

/**
 * Bundles the module `source` as the Angular CLI would, leaving out Angular and RxJS. Returns the
 * minified `code`, its gzipped `bytes`, and the `files` that were read. The code includes its
 * `export` statement, and the `import` statements for what it uses of Angular and RxJS.
 */
export async function productionBundle(source, { resolveDir = root, ...overrides } = {}) {
  const options = {
    ...productionOptions,
    external: ['@angular/*', 'rxjs', 'rxjs/*'],
    minify: true,
    write: false,
    metafile: true,
    ...overrides,
  };
  const shaken = await build({
    ...options,
    stdin: { contents: source, resolveDir },
    plugins: [angularOptimizer],
  });
  // esbuild keeps the external imports of code that it has shaken out. A second pass drops them.
  const tidied = await build({ ...options, stdin: { contents: shaken.outputFiles[0].text } });
  const code = tidied.outputFiles[0].text;
  const files = Object.keys(shaken.metafile.inputs);
  return { code, bytes: gzipSync(code, { level: 9 }).length, files };
}

/** The CLI's pass over each package: it links partial declarations and marks pure code. */
const angularOptimizer = {
  name: 'angular-optimizer',
  setup(bundler) {
    const options = { sourcemap: false, advancedOptimizations: true, jit: false };
    const transformer = new JavaScriptTransformer(options, 1);
    bundler.onLoad({ filter: /\.mjs$/ }, async ({ path }) => ({
      contents: await transformer.transformFile(path, false, false),
    }));
    bundler.onEnd(() => transformer.close());
  },
};
