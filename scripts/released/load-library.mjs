import { build } from 'esbuild';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { resolutionsFor } from './releases.mjs';

const entry = `
  export { Store } from 'ngx-sluice';
  export { persist } from 'ngx-sluice/persist';
  export { everyKind } from './projects/ngx-sluice/persist/spec-support/every-kind';
  export { shapeOf } from './projects/ngx-sluice/persist/spec-support/shape';
`;

/** Loads an unpacked release from its sources, and today's build, as two separate libraries. */
export async function loadLibraries(folder) {
  // `persist` does nothing where there is no page.
  globalThis.window ??= new EventTarget();
  globalThis.document ??= new EventTarget();
  const { released, current } = resolutionsFor(folder);
  return {
    released: await load(folder, 'released', released),
    current: await load(folder, 'current', current),
  };
}

async function load(folder, name, resolution) {
  const outfile = join(folder, `${name}.mjs`);
  await build({
    ...resolution,
    stdin: { contents: entry, resolveDir: folder },
    bundle: true,
    format: 'esm',
    platform: 'node',
    external: ['@angular/*', 'rxjs'],
    outfile,
  });
  return import(pathToFileURL(outfile));
}
