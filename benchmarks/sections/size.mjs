import { productionBundle } from '../../scripts/lib/production-bundle.mjs';
import { benchmarks } from '../harness/prepare.mjs';
import { bytes, table } from '../report/format.mjs';

const imports = [
  { from: 'ngx-sluice', names: ['Store', 'injectCollector'] },
  { from: 'ngx-sluice/remote', names: ['remoteCollection'] },
  { from: '@ngrx/component-store', names: ['ComponentStore'] },
  {
    from: '@ngrx/signals',
    names: ['signalStore', 'withState', 'withComputed', 'withMethods', 'patchState'],
  },
  { from: '@ngneat/elf', names: ['createStore', 'withProps', 'select'] },
  { from: '@rx-angular/state', names: ['rxState'] },
];

export async function run() {
  const rows = [];
  for (const entry of imports) {
    const own = await measure(entry);
    rows.push([
      `\`${entry.from}\``,
      entry.names.map((name) => `\`${name}\``).join(', '),
      bytes(own),
      bytes(await measure(entry, { external: ['@angular/*'] })),
    ]);
  }
  return table(['Package', 'Imports', 'Own code', 'With its RxJS'], rows);
}

async function measure({ from, names }, overrides) {
  const source = `export { ${names} } from '${from}';`;
  return (await productionBundle(source, { resolveDir: benchmarks, ...overrides })).bytes;
}
