import { join } from 'node:path';
import { bundle } from '../harness/bundle.mjs';
import { benchmarks } from '../harness/prepare.mjs';
import { alternate, summarize } from '../harness/rounds.mjs';
import { callInProcess, startProcess } from '../harness/start-process.mjs';
import { table, times, timing } from '../report/format.mjs';

/** The first is the baseline. `limit` is the most requests that a client may have open. */
const clients = [
  { id: 'mergeMap', name: 'RxJS `mergeMap`', limit: 6, ordered: false },
  { id: 'effect', name: 'ngx-sluice effect', limit: 6, ordered: true, target: 1.05 },
  { id: 'rxjsEtc', name: 'rxjs-etc `concatMapEager`', limit: 6, ordered: true },
  { id: 'concatMap', name: 'RxJS `concatMap`', limit: 1, ordered: true },
];

export async function run({ quick }) {
  const results = await measure(quick ? 1 : 3);
  const timings = results.map((rounds) => summarize(rounds.map(({ time }) => time)));
  return table(
    ['Client', 'In call order', 'Most open', 'Time', 'Against `mergeMap`'],
    clients.map(({ name, target }, index) => {
      const ratio = timings[index].time / timings[0].time;
      if (target) console.log(`${name}: ${times(ratio)} (target ${times(target)} at most)`);
      return [
        name,
        results[index].every(({ inOrder }) => inOrder) ? 'yes' : 'no',
        Math.max(...results[index].map(({ peak }) => peak)),
        timing(timings[index]),
        times(ratio),
      ];
    }),
  );
}

async function measure(rounds) {
  const sender = await bundle('workloads/http-clients.mjs');
  const server = startProcess('server', join(benchmarks, 'workloads/delay-server.mjs'));
  try {
    const origin = await server.call('listen');
    return await alternate(clients, rounds, async ({ id, name, limit, ordered }) => {
      const result = await callInProcess(sender, 'send', id, origin);
      const peak = await server.call('takePeak');
      if (peak > limit) throw new Error(`${name} had ${peak} requests open, over its ${limit}.`);
      if (ordered && !result.inOrder) throw new Error(`${name} delivered out of order.`);
      return { ...result, peak };
    });
  } finally {
    await server.stop();
  }
}
