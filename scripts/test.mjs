import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { installMissing } from './lib/install.mjs';
import { main, npm, root } from './lib/run.mjs';

const jestReport = join(root, 'reports/jest.json');

const stages = [
  {
    script: 'test:unit',
    args: ['--json', `--outputFile=${jestReport}`],
    report: jestReport,
    count: (report) => ({
      passed: report.numPassedTests,
      failed: report.numFailedTests + report.numRuntimeErrorTestSuites,
      skipped: report.numPendingTests + report.numTodoTests,
    }),
  },
  { script: 'test:types' },
  ...['browser', 'demo'].map((name) => ({
    script: `test:${name}`,
    report: join(root, `reports/${name}.json`),
    count: ({ stats }) => ({
      passed: stats.expected,
      failed: stats.unexpected + stats.flaky,
      skipped: stats.skipped,
    }),
  })),
];

await main(() => {
  installMissing();
  const results = stages.map(runStage);
  const total = (kind) => results.reduce((sum, result) => sum + result[kind], 0);

  console.log();
  for (const { script, failed, skipped } of results) {
    if (skipped) console.log(`npm run ${script} skipped ${skipped}.`);
    if (failed) console.log(`npm run ${script} failed.`);
  }
  console.log(`${total('passed')} passed, ${total('failed')} failed`);
  if (total('failed')) process.exitCode = 1;
});

/** A stage that fails with no failing test (a type error, a broken build) counts as one failure. */
function runStage({ script, args = [], report, count }) {
  if (report) {
    mkdirSync(dirname(report), { recursive: true });
    rmSync(report, { force: true });
  }
  let broken = false;
  try {
    npm(['run', script, '--', ...args]);
  } catch {
    broken = true;
  }

  const result = { script, passed: 0, failed: 0, skipped: 0 };
  if (report && existsSync(report)) {
    Object.assign(result, count(JSON.parse(readFileSync(report, 'utf8'))));
  } else if (report) {
    broken = true;
  }
  return { ...result, failed: Math.max(result.failed, Number(broken)) };
}
