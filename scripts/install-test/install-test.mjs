// Installs the package in new Angular workspaces and uses it as a user would.
//   --dir <folder>     work there and keep the workspaces, so that steps can be run again
//   --angular <major>  only this version of Angular (repeatable)
//   --step <name>      only this step (repeatable); its earlier steps must have run in --dir
//   --quick            only the tarball, and of the checks only the production build
//   --report <file>    write the numbers of passed and failed steps there, as JSON
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { findChromium } from '../lib/chromium.mjs';
import { buildLibraryIfStale } from '../lib/install.mjs';
import { main } from '../lib/run.mjs';
import { developmentBuild, moduleBuild, productionBuild } from './steps/builds.mjs';
import { createWorkspace, installPackage } from './steps/install.mjs';
import { pagedTable } from './steps/paged.mjs';
import { generateStores, ngAdd, refuseBadInput } from './steps/schematics.mjs';
import { serverRendering } from './steps/server-rendering.mjs';
import { jasmine, jest, vitest } from './steps/specs.mjs';
import { tutorial } from './steps/tutorial.mjs';
import { Workspace } from './workspace.mjs';

const targets = [
  { angular: '21', source: 'tarball' },
  { angular: '22', source: 'git', nodePackage: 'node@24' },
];

// Each of these needs the ones before it. The checks need all of them, but not each other.
const setUp = {
  create: createWorkspace,
  install: installPackage,
  add: ngAdd,
  generate: generateStores,
};
const checks = {
  'bad-input': refuseBadInput,
  vitest,
  jasmine,
  jest,
  production: productionBuild,
  development: developmentBuild,
  'ng-module': moduleBuild,
  ssr: serverRendering,
  paged: pagedTable,
  tutorial,
};

const quick = { angular: ['21'], step: [...Object.keys(setUp), 'production'] };

await main(async () => {
  const values = readOptions();
  const versions = choose(
    values.angular,
    targets.map(({ angular }) => angular),
  );
  const steps = choose(values.step, Object.keys({ ...setUp, ...checks }));
  buildLibraryIfStale();
  const chromium = findChromium();

  const folder = resolve(values.dir ?? mkdtempSync(join(tmpdir(), 'ngx-sluice-install-')));
  mkdirSync(folder, { recursive: true });
  const runs = targets
    .filter(({ angular }) => versions.includes(angular))
    .map((target) => runSteps(new Workspace(folder, { ...target, chromium }), steps));
  const results = (await Promise.all(runs)).flat();

  const failed = results.filter((passed) => !passed).length;
  if (failed)
    console.log(`The workspaces are kept in ${folder}. Pass it as --dir to run a --step.`);
  else if (!values.dir) rmSync(folder, { recursive: true, force: true });
  const passed = results.length - failed;
  if (values.report) writeFileSync(values.report, JSON.stringify({ passed, failed }));
  console.log(`${passed} passed, ${failed} failed`);
  if (failed) process.exitCode = 1;
});

function readOptions() {
  const text = { type: 'string' };
  const list = { ...text, multiple: true };
  const options = {
    dir: text,
    report: text,
    angular: list,
    step: list,
    quick: { type: 'boolean' },
  };
  const { values } = parseArgs({ options });
  return { ...(values.quick && quick), ...values };
}

function choose(chosen, known) {
  const unknown = chosen?.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new Error(`"${unknown}" is not one of: ${known.join(', ')}.`);
  return known.filter((name) => chosen?.includes(name) ?? true);
}

/** Resolves to whether each step passed. A step that could not be run did not pass. */
async function runSteps(workspace, names) {
  const results = [];
  let blocker;
  for (const name of names) {
    const label = `Angular ${workspace.angular} (${workspace.source}): ${name}`;
    const start = Date.now();
    try {
      if (blocker) throw new Error(`Not run, because "${blocker}" failed.`);
      await (setUp[name] ?? checks[name])(workspace);
      console.log(`ok    ${label} (${Math.round((Date.now() - start) / 1000)} s)`);
      results.push(true);
    } catch (error) {
      console.log(`FAIL  ${label}\n${blocker ? error.message : error.stack}\n`);
      results.push(false);
      if (name in setUp) blocker ??= name;
    }
  }
  return results;
}
