import { basename, join } from 'node:path';
import { benchmarks } from './prepare.mjs';

/**
 * Bundles a file of benchmarks/ in production mode, with the built package and the peers, and
 * returns the bundle's path. It is not minified, so that a profile has names.
 */
export async function bundle(entry) {
  // Loaded late: this file is imported before the dependencies are installed.
  const { build } = await import('esbuild');
  const { productionOptions } = await import('../../scripts/lib/production-bundle.mjs');
  const outfile = join(benchmarks, 'dist', basename(entry));
  const { metafile } = await build({
    ...productionOptions,
    define: { ...productionOptions.define, 'process.env.NODE_ENV': '"production"' },
    entryPoints: [join(benchmarks, entry)],
    outfile,
    external: ['node:*'],
    metafile: true,
  });
  checkSingleCopies(Object.keys(metafile.inputs));
  return outfile;
}

function checkSingleCopies(files) {
  const shared = /node_modules\/(rxjs|@angular)\//;
  const expected = /^(\.\.\/)*node_modules\/(rxjs\/dist\/esm|@angular\/[\w-]+\/fesm2022)\//;
  const second = files.find((file) => shared.test(file) && !expected.test(file));
  if (second) {
    throw new Error(
      `${second} is a second copy of RxJS or Angular. Delete benchmarks/node_modules and run again.`,
    );
  }
}
