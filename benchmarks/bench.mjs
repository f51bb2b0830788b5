// npm run bench -- [filter...] [--quick] [--profile]
import { parseArgs } from 'node:util';
import { main } from '../scripts/lib/run.mjs';
import { bundle } from './harness/bundle.mjs';
import { prepare } from './harness/prepare.mjs';
import { callInProcess } from './harness/start-process.mjs';
import { raceWorkloads, summaryTable } from './sections/micro.mjs';

await main(async () => {
  const flag = { type: 'boolean' };
  const { values: options, positionals: filters } = parseArgs({
    options: { quick: flag, profile: flag },
    allowPositionals: true,
  });
  prepare();
  const runner = await bundle('workloads/runner.mjs');
  const workloads = (await callInProcess(runner, 'list')).filter(
    ({ id }) => !filters.length || filters.some((filter) => id.includes(filter)),
  );
  console.log(summaryTable(await raceWorkloads(runner, workloads, options)));
});
