import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromiumArgs } from '../../lib/chromium.mjs';
import { root } from '../../lib/run.mjs';

export async function vitest(workspace) {
  const output = await workspace.ng('test', 'shop', '--watch=false');
  const count = countTests(workspace, 'shop');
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

  const output = await workspace.ng('test', 'legacy', '--watch=false', '--runner-config', config);
  const count = countTests(workspace, 'legacy');
  assert.match(output, new RegExp(`Executed ${count} of ${count} SUCCESS`));
}

/** Follows the manual: the packages and the files come from its section on Jest. */
export async function jest(workspace) {
  const manual = readFileSync(join(root, 'docs/installation.md'), 'utf8');
  const [section] = /^## Jest$.*?(?=^## )/ms.exec(manual);
  await workspace.npmInstall(/^npm install (.*)$/m.exec(section)[1].split(' '));
  for (const [, file, text] of section.matchAll(/^```\w+\r?\n\/\/ (\S+)\r?\n(.*?)^```/gms)) {
    workspace.write(join('projects/shop', file), text);
  }

  // No generated code imports the entry point that needs the most of the set-up.
  const spec = 'projects/shop/src/app/persist.spec.ts';
  workspace.write(spec, readFileSync(new URL('../fixtures/persist.spec.ts', import.meta.url)));
  try {
    const cli = workspace.path('node_modules/jest/bin/jest.js');
    const cwd = workspace.path('projects/shop');
    const output = await workspace.run(workspace.node, [cli, '--runInBand'], { cwd });
    const count = countTests(workspace, 'shop');
    assert.match(output, new RegExp(`Tests: +${count} passed, ${count} total`));
  } finally {
    workspace.remove(spec);
  }
}

/** A runner that finds only some of the specs still exits with 0, so the steps check its count. */
function countTests(workspace, project) {
  const sources = Object.values(workspace.contents(`projects/${project}/src`));
  return sources.join('\n').match(/^\s*it\(/gm).length;
}
