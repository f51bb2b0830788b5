// Alters the code, one change at a time, and reports the changes that no test notices.
// Arguments name the parts to run (see mutation/parts.cjs). The default is all of them.
//
// A part takes up to an hour on two cores, so name the one that you changed:
// `npm run test:mutation -- views`. Only the unit tests that run in jsdom take part, without
// zone.js and without those that fill a size limit.
import { Stryker } from '@stryker-mutator/core';
import { availableParallelism } from 'node:os';
import { main, root } from './lib/run.mjs';
import parts from './mutation/parts.cjs';

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts);

process.chdir(root);
await main(async () => {
  const unknown = chosen.find((name) => !Object.hasOwn(parts, name));
  if (unknown) throw new Error(`"${unknown}" is not one of: ${Object.keys(parts).join(', ')}.`);
  for (const name of chosen) await mutate(name);
});

function mutate(name) {
  process.env.MUTATED_PART = name;
  const report = `reports/mutation/${name}`;
  return new Stryker({
    mutate: [
      ...parts[name].files.map((pattern) => `projects/ngx-sluice/${pattern}`),
      '!**/*.{spec,test-d}.ts',
      '!**/spec-support/**',
    ],
    ignorePatterns: ['/*', '!/projects', '!/scripts', '!/*.json', '!/*.mjs'],
    testRunner: 'jest',
    jest: { configFile: 'scripts/mutation/jest.config.mjs', enableFindRelatedTests: false },
    coverageAnalysis: 'perTest',
    concurrency: availableParallelism(),
    // A mutant can allocate without end, and a runner keeps some memory of every run.
    testRunnerNodeArgs: ['--max-old-space-size=2048'],
    maxTestRunnerReuse: 40,
    // A second run retests only what changed or survived. Delete reports/ to start afresh.
    incremental: true,
    incrementalFile: `${report}.json`,
    reporters: ['clear-text', 'progress-append-only', 'html'],
    htmlReporter: { fileName: `${report}.html` },
    clearTextReporter: { logTests: false, reportTests: false },
    thresholds: { high: 95, low: 90, break: 90 },
  }).runMutationTest();
}
