import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { run } from './run.mjs';

const isWindows = process.platform === 'win32';

/** Where a program of this name could be. */
export function onPath(name) {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return folders.map((folder) => join(folder, isWindows ? `${name}.exe` : name));
}

// Ubuntu's `chromium-browser` can be a stub that only prints advice, so existing is not enough.
// On Windows, `--version` opens a window.
export function starts(path) {
  if (!existsSync(path)) return false;
  return isWindows || spawnSync(path, ['--version'], { stdio: 'ignore' }).status === 0;
}

/** The program that an environment variable names, if it is set. Throws if that does not start. */
export function chosenIn(variable) {
  const chosen = process.env[variable];
  if (!chosen) return undefined;
  const path = [chosen, ...onPath(chosen)].find(starts);
  if (path) return path;
  throw new Error(`${variable} is "${chosen}", which does not start. Correct it or unset it.`);
}

export function canUseApt() {
  return process.getuid?.() === 0 && onPath('apt-get').some(existsSync);
}

export function aptInstall(name) {
  const options = { env: { DEBIAN_FRONTEND: 'noninteractive' } };
  run('apt-get', ['update'], options);
  run('apt-get', ['install', '--yes', '--no-install-recommends', name], options);
}
