import { raceWorkloads, ratioTable } from '../harness/race-workloads.mjs';
import { times } from '../report/format.mjs';

export async function run(options) {
  const results = await raceWorkloads((id) => id.startsWith('list-'), options);
  const [small, large] = results.filter(({ id }) => id.startsWith('list-edit'));
  if (large) {
    console.log(
      `An edit at 100,000 rows over one at 10,000: ${times(large.ours.time / small.ours.time)} (target 3× at most)`,
    );
  }
  return results.length > 0 ? ratioTable(results) : '';
}
