import { raceWorkloads, ratioTable } from '../harness/race-workloads.mjs';
import { duration, times } from '../report/format.mjs';

export async function run(options) {
  const results = await raceWorkloads((id) => id.startsWith('list-'), options);
  const [small, large] = results.filter(({ id }) => id.startsWith('list-edit'));
  if (large) {
    console.log(
      `An edit at 100,000 rows over one at 10,000: ${times(large.ours.time / small.ours.time)} (target 3× at most)`,
    );
  }
  if (results.length === 0) return '';
  return [ratioTable(results), ...(large ? [plainEditSentence(large)] : [])].join('\n\n');
}

/** The table names only the fastest peer, and this one is what a selector without a view does. */
function plainEditSentence({ peers }) {
  const { time } = peers.find(({ name }) => name === 'Plain filter and sort');
  return `With a plain filter and sort, one edit of 100,000 rows takes ${duration(time)}.`;
}
