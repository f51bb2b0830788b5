import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/**
 * Runs a program in the repository's root, on this terminal, and throws unless it succeeds.
 * No shell reads the arguments. `options` are those of `spawnSync`; `env` adds to ours.
 */
export function run(command, args, options = {}) {
  const { status, signal, error } = spawnSync(command, args, {
    cwd: root,
    stdio: 'inherit',
    ...options,
    env: { ...process.env, ...options.env },
  });
  if (status === 0) return;
  const reason = error?.message ?? (signal ? `stopped by ${signal}` : `exit code ${status}`);
  throw new Error(`\`${[command, ...args].join(' ')}\` failed: ${reason}.`);
}

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** Runs the npm that started this script, which unlike `npm.cmd` needs no shell on Windows. */
export function npm(args, options) {
  const cli = process.env.npm_execpath;
  if (cli?.endsWith('npm-cli.js')) run(process.execPath, [cli, ...args], options);
  else run('npm', args, options);
}

/** Runs the workspace's Angular CLI. */
export function ng(args, options) {
  run(process.execPath, [join(root, 'node_modules/@angular/cli/bin/ng.js'), ...args], options);
}

/** Runs the workspace's Playwright CLI. */
export function playwright(args, options) {
  run(process.execPath, [join(root, 'node_modules/@playwright/test/cli.js'), ...args], options);
}

/** Runs a script's body. A failure ends the process with its message instead of a stack trace. */
export async function main(body) {
  try {
    await body();
  } catch (error) {
    console.error(error.message);
    process.exitCode = 1;
  }
}
