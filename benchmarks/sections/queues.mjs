// Times one change in a short queue and in a long one. The second row watches `queue$`, `failed$`
// and the selectors of a generated store, which copy all rows at each change.
import { bundle } from '../harness/bundle.mjs';
import { withProfilePage } from '../harness/profile-page.mjs';
import { medians } from '../harness/rounds.mjs';
import { startProcess } from '../harness/start-process.mjs';
import { duration, table, times } from '../report/format.mjs';

const sizes = [1000, 10_000];

export async function run({ quick }) {
  const rounds = quick ? 1 : 5;
  const results = {
    'Make and settle, in memory': await pendingChanges(rounds, false),
    'The same, with the queue and a list watched': await pendingChanges(rounds, true),
    'Restore and send, from the outbox': await storedChanges(rounds),
  };
  console.log('The target of each ratio is 2× at most, and 3× where the queue is watched.');
  return table(
    ['For each change', '1,000 waiting', '10,000 waiting', 'Ratio'],
    Object.entries(results).map(([title, [small, large]]) => [
      title,
      duration(small),
      duration(large),
      times(large / small),
    ]),
  );
}

async function pendingChanges(rounds, watchesQueue) {
  const runner = await bundle('workloads/pending-changes.mjs');
  const entrants = sizes.map((size) => ({ size, child: startProcess(`${size} pending`, runner) }));
  try {
    return await medians(entrants, rounds, ({ size, child }) =>
      child.call('timePerChange', size, watchesQueue),
    );
  } finally {
    await Promise.all(entrants.map(({ child }) => child.stop()));
  }
}

async function storedChanges(rounds) {
  const script = await bundle('browser/outbox-page.mjs');
  return medians(sizes, rounds, (size) =>
    withProfilePage(script, async (page) => {
      await page.evaluate((size) => globalThis.bench.fill(size), size);
      await page.reload();
      return (await page.evaluate((size) => globalThis.bench.drain(size), size)) / size;
    }),
  );
}
