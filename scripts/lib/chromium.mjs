import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import { playwright, run } from './run.mjs';

/**
 * Returns the path of a Chrome or Chromium: the one in `CHROME_BIN`, else one on the PATH, else
 * Playwright's. With none, it says so and installs one. It throws rather than return nothing.
 */
export function findChromium() {
  const chosen = process.env.CHROME_BIN;
  if (!chosen) return findInstalled() ?? install();

  const path = [chosen, ...onPath(chosen)].find(starts);
  if (path) return path;
  throw new Error(`CHROME_BIN is "${chosen}", which does not start. Correct it or unset it.`);
}

/** Flags that keep a test's browser from contacting anything but the page under test. */
export const chromiumArgs = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

const names = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome'];
const macChrome = '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome';
const isWindows = process.platform === 'win32';

function findInstalled() {
  return [...names.flatMap(onPath), macChrome].find(starts) ?? [playwrightsOwn()].find(starts);
}

function install() {
  const useApt = process.getuid?.() === 0 && onPath('apt-get').some(existsSync);
  const source = useApt ? "Debian's package" : "Playwright's build";
  console.log(`No Chrome or Chromium in CHROME_BIN or on the PATH. Installing ${source}.`);

  const remedy = 'Install Chrome or Chromium, and put it on the PATH or in CHROME_BIN.';
  try {
    if (useApt) {
      const options = { env: { DEBIAN_FRONTEND: 'noninteractive' } };
      run('apt-get', ['update'], options);
      run('apt-get', ['install', '--yes', '--no-install-recommends', 'chromium'], options);
    } else {
      playwright(['install', '--no-shell', 'chromium']);
    }
  } catch (cause) {
    throw new Error(`${cause.message} ${remedy}`, { cause });
  }

  const path = findInstalled();
  if (path) return path;
  throw new Error(`The Chromium from ${source} does not start. ${remedy}`);
}

function onPath(name) {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return folders.map((folder) => join(folder, isWindows ? `${name}.exe` : name));
}

// Loaded late: this file is imported before the dependencies are installed.
function playwrightsOwn() {
  return createRequire(import.meta.url)('@playwright/test').chromium.executablePath();
}

// Ubuntu's `chromium-browser` can be a stub that only prints advice, so existing is not enough.
// On Windows, `--version` opens a window.
function starts(path) {
  if (!existsSync(path)) return false;
  return isWindows || spawnSync(path, ['--version'], { stdio: 'ignore' }).status === 0;
}
