import assert from 'node:assert/strict';
import { cpSync, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { dist, pack, readManifest } from '../../lib/package.mjs';
import { root } from '../../lib/run.mjs';

const tooling = ['@angular/cli', '@angular/build', '@angular/ssr'];

const applications = {
  // The CLI's defaults: standalone, zoneless, Vitest.
  shop: ['--ssr=false'],
  // As a long-lived application has it.
  legacy: [
    '--ssr=false',
    '--standalone=false',
    '--zoneless=false',
    '--test-runner=karma',
    '--file-name-style-guide=2016',
    '--style=scss',
    '--prefix=hq',
  ],
  rendered: ['--ssr'],
};

/** `ng new` with the newest CLI of that major version, and the three applications. */
export async function createWorkspace(workspace) {
  const { angular, nodePackage, home, tools } = workspace;
  workspace.remove('.');
  mkdirSync(tools, { recursive: true });
  writeFileSync(join(tools, 'package.json'), '{ "private": true }\n');
  const release = await newestRelease(workspace);
  const packages = [`@angular/cli@${release}`, nodePackage].filter(Boolean);
  await workspace.npmInstall(packages, { cwd: tools });

  const cli = join(tools, 'node_modules/@angular/cli/bin/ng.js');
  const ng = (args, options) =>
    workspace.run(workspace.node, [cli, ...args, '--skip-install', '--defaults'], options);
  await ng(['new', 'workspace', '--no-create-application', '--skip-git'], { cwd: home });
  for (const [name, flags] of Object.entries(applications)) {
    await ng(['generate', 'application', name, ...flags]);
  }
  await workspace.npmInstall(['--save-exact', ...tooling.map((name) => `${name}@${release}`)]);

  const { version } = readManifest(workspace.path('node_modules/@angular/core'));
  assert.equal(version.split('.')[0], angular);
}

/** The tooling packages need each other's exact release, and a registry may not have all yet. */
async function newestRelease(workspace) {
  const lists = [];
  for (const name of tooling) {
    const args = ['view', name, 'versions', '--json', '--loglevel=error'];
    lists.push(JSON.parse(await workspace.run('npm', args, { cwd: workspace.tools })));
  }
  const stable = new RegExp(`^${workspace.angular}\\.\\d+\\.\\d+$`);
  return lists[0].findLast((it) => stable.test(it) && lists.every((list) => list.includes(it)));
}

export async function installPackage(workspace) {
  const fromGit = workspace.source === 'git';
  await workspace.npmInstall([fromGit ? await gitUrl(workspace) : pack(dist, workspace.home)]);

  const installed = readManifest(workspace.path('node_modules/ngx-sluice'));
  assert.equal(installed.version, readManifest(root).version);
  assert.ok(existsSync(workspace.path('node_modules/ngx-sluice', installed.schematics)));
}

/** Commits a copy of the working tree, so that both installs test the same code. It has no dist. */
async function gitUrl(workspace) {
  const repository = join(workspace.home, 'repository');
  rmSync(repository, { recursive: true, force: true });
  const listing = ['ls-files', '-z', '--cached', '--others', '--exclude-standard'];
  const files = (await workspace.run('git', listing, { cwd: root })).split('\0');
  for (const file of files.filter((name) => name && existsSync(join(root, name)))) {
    cpSync(join(root, file), join(repository, file));
  }

  const settings = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgsign=false'];
  const flags = settings.flatMap((setting) => ['-c', setting]);
  const git = (...args) => workspace.run('git', [...flags, ...args], { cwd: repository });
  await git('init');
  await git('add', '--all');
  await git('commit', '--message', 'Copy the working tree');
  return `git+${pathToFileURL(repository)}`;
}
