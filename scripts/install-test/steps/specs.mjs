import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromiumArgs } from '../../lib/chromium.mjs';
import { codeBlocks } from '../manual.mjs';

export async function vitest(workspace) {
  const count = prepareSpecs(workspace, 'shop', 'vi');
  const output = await workspace.ng('test', 'shop', '--watch=false');
  assert.match(output, new RegExp(`Tests +${count} passed \\(${count}\\)`));
}

export async function jasmine(workspace) {
  const flags = [...chromiumArgs, ...(process.getuid?.() === 0 ? ['--no-sandbox'] : [])];
  const settings = {
    frameworks: ['jasmine'],
    plugins: ['karma-jasmine', 'karma-chrome-launcher'],
    listenAddress: '127.0.0.1',
    hostname: '127.0.0.1',
    port: 0,
    browsers: ['Chromium'],
    customLaunchers: { Chromium: { base: 'ChromeHeadless', flags } },
  };
  const config = 'karma.conf.cjs';
  workspace.write(config, `module.exports = (config) => config.set(${JSON.stringify(settings)});`);

  const count = prepareSpecs(workspace, 'legacy');
  const output = await workspace.ng('test', 'legacy', '--watch=false', '--runner-config', config);
  assert.match(output, new RegExp(`Executed ${count} of ${count} SUCCESS`));
}

/** Follows the manual: the packages and the files come from its section on Jest. */
export async function jest(workspace) {
  const blocks = codeBlocks('docs/installation.md').filter(({ heading }) => heading === 'Jest');
  for (const { file, code } of blocks) {
    if (file) workspace.write(join('projects/shop', file), code);
    else await workspace.npmInstall(/^npm install (.*)$/m.exec(code)[1].split(' '));
  }

  const count = prepareSpecs(workspace, 'shop', 'jest');
  const cli = workspace.path('node_modules/jest/bin/jest.js');
  const cwd = workspace.path('projects/shop');
  const output = await workspace.run(workspace.node, [cli, '--runInBand'], { cwd });
  assert.match(output, new RegExp(`Tests: +${count} passed, ${count} total`));
}

/**
 * Adds specs for what the generated ones do not use, and returns the project's number of tests: a
 * runner that finds only some of them still exits with 0. `timers` names the runner's fake timers.
 */
function prepareSpecs(workspace, project, timers) {
  const write = (file, code) => workspace.write(join('projects', project, 'src/app', file), code);

  const examples = codeBlocks('docs/testing.md')
    .filter(({ code }) => timers || !code.includes('jest.'))
    .map((block) => ({ ...block, code: block.code.replaceAll('jest.', `${timers}.`) }));
  const specs = examples.filter(({ code }) => /^it\(/m.test(code));
  for (const helper of ['record', 'controlledRequests', 'provideMockStore', 'openSubscriptions']) {
    const isShown = specs.some(({ code }) => code.includes(helper));
    assert.ok(isShown, `No test in docs/testing.md uses ${helper}.`);
  }
  examples.filter(({ file }) => file).forEach(({ file, code }) => write(file, code));
  specs.forEach(({ code }, index) => write(`manual-${index}.spec.ts`, code));

  // The entry point that needs the most of a runner's set-up.
  write('persist.spec.ts', readFileSync(new URL('../fixtures/persist.spec.ts', import.meta.url)));

  const sources = Object.values(workspace.contents(`projects/${project}/src`));
  return sources.join('\n').match(/^\s*it\(/gm).length;
}
