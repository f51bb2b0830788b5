import { build } from 'esbuild';
import { gzipSync } from 'node:zlib';
import { productionBundle } from '../../scripts/lib/production-bundle.mjs';
import { sizeBudgets } from '../../scripts/lib/size-budgets.mjs';
import { benchmarks } from '../harness/prepare.mjs';
import { bytes, table, verdict } from '../report/format.mjs';

const imports = [
  ...sizeBudgets.map((entry) => ({ from: 'ngx-sluice', ...entry })),
  { from: '@ngrx/component-store', names: ['ComponentStore'] },
  {
    from: '@ngrx/signals',
    names: ['signalStore', 'withState', 'withComputed', 'withMethods', 'patchState'],
  },
  { from: '@ngneat/elf', names: ['createStore', 'withProps', 'select'] },
  { from: '@rx-angular/state', names: ['rxState'] },
  { from: 'rxjs-etc/operators', names: ['concatMapEager'] },
];

export async function run() {
  const rows = [];
  for (const entry of imports) {
    const own = await measure(entry);
    const target = entry.target ?? entry.budget;
    rows.push([
      `\`${entry.from}\``,
      entry.names.map((name) => `\`${name}\``).join(', '),
      bytes(own),
      bytes(await measure(entry, { external: ['@angular/*'] })),
      ...(target ? [bytes(target), verdict(own <= target)] : ['', '']),
    ]);
  }
  return [
    table(['Package', 'Imports', 'Own code', 'With its RxJS', 'Target', 'Met'], rows),
    `ComponentStore is ${bytes(await plainComponentStore())} from plain esbuild, which keeps a licence comment in the bundle.`,
  ].join('\n\n');
}

async function measure({ from, names }, overrides) {
  const source = `export { ${names} } from '${from}';`;
  return (await productionBundle(source, { resolveDir: benchmarks, ...overrides })).bytes;
}

async function plainComponentStore() {
  const contents = `export { ComponentStore } from '@ngrx/component-store';`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: benchmarks },
    external: ['@angular/*', 'rxjs', 'rxjs/*'],
    format: 'esm',
    bundle: true,
    minify: true,
    write: false,
  });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length;
}
