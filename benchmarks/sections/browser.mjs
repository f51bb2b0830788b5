import { chromium } from '@playwright/test';
import { chromiumArgs, findChromium } from '../../scripts/lib/chromium.mjs';
import { bundle } from '../harness/bundle.mjs';
import { alternate, summarize } from '../harness/rounds.mjs';
import { scriptTime } from '../harness/script-time.mjs';
import { count, table, timing } from '../report/format.mjs';

const bindings = { pipe: '`async` pipe', signal: 'signal' };
const entrants = [
  { library: 'ngx-sluice', binding: 'pipe' },
  { library: 'ComponentStore', binding: 'pipe' },
  { library: 'ngx-sluice', binding: 'signal' },
  { library: 'ComponentStore', binding: 'signal' },
  { library: 'SignalStore', binding: 'signal' },
];

export async function run({ quick }) {
  const plan = quick
    ? { rounds: 1, warmUp: 60, frames: 120 }
    : { rounds: 5, warmUp: 120, frames: 180 };
  const script = await bundle('browser/page.mjs');
  const browser = await chromium.launch({ executablePath: findChromium(), args: chromiumArgs });
  try {
    const results = await alternate(entrants, plan.rounds, (entrant) =>
      measure(browser, script, entrant, plan),
    );
    console.log(`Chromium ${browser.version()}, headless.`);
    return resultTable(results);
  } finally {
    await browser.close();
  }
}

/** Returns, per frame, the script `time` and the refreshes of the `rows` and of the `list`. */
async function measure(browser, script, entrant, { warmUp, frames }) {
  const page = await browser.newPage();
  await page.setContent('<bench-list></bench-list>');
  await page.addScriptTag({ path: script, type: 'module' });
  await page.waitForFunction(() => globalThis.bench);
  await page.evaluate((entrant) => globalThis.bench.start(entrant), entrant);
  const animate = (frames) => page.evaluate((frames) => globalThis.bench.animate(frames), frames);
  await animate(warmUp);

  const devtools = await page.context().newCDPSession(page);
  await devtools.send('Performance.enable', { timeDomain: 'threadTicks' });
  const before = await scriptTime(devtools);
  const { rows, list } = await animate(frames);
  const time = (await scriptTime(devtools)) - before;

  await page.evaluate(() => globalThis.bench.check());
  await page.close();
  return { time: time / frames, rows: rows / frames, list: list / frames };
}

function resultTable(results) {
  return table(
    ['Binding', 'Library', 'Script per frame', 'Rows refreshed', 'List refreshed'],
    entrants.map(({ library, binding }, index) => {
      const each = (field) => results[index].map((round) => round[field]);
      return [
        bindings[binding],
        library,
        timing(summarize(each('time'))),
        count(Math.max(...each('rows'))),
        count(Math.max(...each('list'))),
      ];
    }),
  );
}
