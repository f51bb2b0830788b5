import { createRequire } from 'node:module';
import { aptInstall, canUseApt, chosenIn, onPath, starts } from './programs.mjs';
import { playwright } from './run.mjs';

/**
 * Returns the path of a Chrome or Chromium: the one in `CHROME_BIN`, else one on the PATH, else
 * Playwright's. With none, it says so and installs one. It throws rather than return nothing.
 */
export function findChromium() {
  return chosenIn('CHROME_BIN') ?? findInstalled() ?? install();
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

function findInstalled() {
  return [...names.flatMap(onPath), macChrome].find(starts) ?? [playwrightsOwn()].find(starts);
}

function install() {
  const useApt = canUseApt();
  const source = useApt ? "Debian's package" : "Playwright's build";
  console.log(`No Chrome or Chromium in CHROME_BIN or on the PATH. Installing ${source}.`);

  const remedy = 'Install Chrome or Chromium, and put it on the PATH or in CHROME_BIN.';
  try {
    if (useApt) aptInstall('chromium');
    else playwright(['install', '--no-shell', 'chromium']);
  } catch (cause) {
    throw new Error(`${cause.message} ${remedy}`, { cause });
  }

  const path = findInstalled();
  if (path) return path;
  throw new Error(`The Chromium from ${source} does not start. ${remedy}`);
}

// Loaded late: this file is imported before the dependencies are installed.
function playwrightsOwn() {
  return createRequire(import.meta.url)('@playwright/test').chromium.executablePath();
}
