// Compares each entry point's public API with its report in api-reports/. --update rewrites them.
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { buildLibraryIfStale } from './lib/install.mjs';
import { dist, publicEntryPoints } from './lib/package.mjs';
import { main, root } from './lib/run.mjs';
import { withStagedInstall } from './lib/staged-install.mjs';

const committed = join(root, 'api-reports');
const current = join(root, 'reports/api');

await main(() => {
  const { update } = parseArgs({ options: { update: { type: 'boolean' } } }).values;
  buildLibraryIfStale();
  mkdirSync(committed, { recursive: true });

  const entries = publicEntryPoints();
  // Once installed, the entry points are packages to each other, so each report holds only its own.
  const failed = withStagedInstall(dist, ({ installed }) =>
    entries.filter((entry) => !extract(installed, entry, update)).map(reportOf),
  );
  const orphans = readdirSync(committed).filter((file) => !entries.map(reportOf).includes(file));
  if (update) orphans.forEach((file) => rmSync(join(committed, file)));
  else failed.push(...orphans);

  if (failed.length && update) throw new Error(`Could not extract ${failed.join(', ')}.`);
  if (failed.length) {
    throw new Error(
      `These API reports are stale: ${failed.join(', ')}.\n` +
        'Run `npm run api:update`, and commit the difference if it is intended.',
    );
  }
  console.log(`The API reports of ${entries.length} entry points are up to date.`);
});

function reportOf({ flatName }) {
  return `${flatName}.api.md`;
}

function extract(installed, entry, update) {
  const types = join(installed, 'types', `${entry.flatName}.d.ts`);
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: join(installed, 'package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: types,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          files: [types],
          compilerOptions: { strict: true, target: 'ES2022', module: 'preserve', types: [] },
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: reportOf(entry),
        reportFolder: committed,
        reportTempFolder: current,
        // A type that a public signature uses is part of the promise, exported or not.
        includeForgottenExports: true,
      },
      messages: {
        compilerMessageReporting: { default: { logLevel: 'error' } },
        extractorMessageReporting: { default: { logLevel: 'none' } },
        tsdocMessageReporting: { default: { logLevel: 'none' } },
      },
    },
  });
  const messageCallback = (message) => {
    // Its advice on a stale report is to copy files by hand.
    if (message.category === 'console') message.handled = true;
  };
  return Extractor.invoke(config, { localBuild: update, messageCallback }).succeeded;
}
