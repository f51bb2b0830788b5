// Runs the storage tests in WebKitGTK, on a virtual display. Arguments go to Playwright's runner.
//
// They cover reloads, Back, several tabs, the outbox, the offline copy, erased site data, a full
// `localStorage` and states of up to 50 MB. These are skipped:
// - a crash and the chaos test, because the storage ends with the driver's session;
// - a frozen, hung or hidden tab and a full IndexedDB, which the driver cannot bring about;
// - a tab that closes before `persist` has saved to IndexedDB. The driver fires no `beforeunload`,
//   and WebKit stores no transaction that starts at `pagehide`, so that write is lost.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { buildLibraryIfStale, installMissing } from './lib/install.mjs';
import { onPath } from './lib/programs.mjs';
import { main, root, run } from './lib/run.mjs';

await main(() => {
  const [driver, xvfb, dbus] = ['WebKitWebDriver', 'xvfb-run', 'dbus-run-session'].map(find);
  installMissing();
  buildLibraryIfStale();
  const playwright = [process.execPath, join(root, 'node_modules/@playwright/test/cli.js')];
  // The chaos test freezes tabs and kills the browser.
  const tests = ['test', '--config', 'browser-tests', 'browser-tests/storage/(?!outbox-chaos)'];
  run(xvfb, ['-a', dbus, '--', ...playwright, ...tests, ...process.argv.slice(2)], {
    env: { SLUICE_WEBKIT: driver },
  });
});

function find(program) {
  const path = onPath(program).find(existsSync);
  if (path) return path;
  throw new Error(
    `Found no ${program}. On Debian or Ubuntu, install webkit2gtk-driver, xvfb, xauth and dbus-x11.`,
  );
}
