// Alters the engine's code, one change at a time, and reports the changes that no test notices.
// Arguments narrow it to some files, or to lines: path/to/file.ts:10-20.
import { Stryker } from '@stryker-mutator/core';
import { availableParallelism } from 'node:os';
import { main, root } from './lib/run.mjs';

const engine = ['operators', 'core/graph', 'core/effects/scheduler'].map(
  (folder) => `projects/ngx-sluice/${folder}/*.ts`,
);
const chosen = process.argv.slice(2);

process.chdir(root);
await main(() =>
  new Stryker({
    mutate: [...(chosen.length ? chosen : engine), '!**/*.{spec,test-d}.ts'],
    ignorePatterns: ['/*', '!/projects', '!/scripts', '!/*.json', '!/*.mjs'],
    testRunner: 'jest',
    jest: { configFile: 'scripts/mutation/jest.config.mjs', enableFindRelatedTests: false },
    coverageAnalysis: 'perTest',
    concurrency: availableParallelism(),
    // A second run retests only what changed or survived. Delete reports/ to start afresh.
    incremental: true,
    reporters: ['clear-text', 'progress-append-only', 'html', 'json'],
    clearTextReporter: { logTests: false, reportTests: false },
    thresholds: { high: 90, low: 85, break: 85 },
  }).runMutationTest(),
);
