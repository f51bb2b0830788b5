import { aptInstall, canUseApt, chosenIn, onPath, starts } from './programs.mjs';

/** Returns the path of the Firefox in `FIREFOX_BIN` or on the PATH. As root, it installs Debian's. */
export function findFirefox() {
  const found = chosenIn('FIREFOX_BIN') ?? findInstalled();
  if (found) return found;
  if (canUseApt()) aptInstall('firefox-esr');
  const installed = findInstalled();
  if (installed) return installed;
  throw new Error('Found no Firefox. Install it, and put it on the PATH or in FIREFOX_BIN.');
}

function findInstalled() {
  const macFirefox = '/Applications/Firefox.app/Contents/MacOS/firefox';
  return [...['firefox-esr', 'firefox'].flatMap(onPath), macFirefox].find(starts);
}
