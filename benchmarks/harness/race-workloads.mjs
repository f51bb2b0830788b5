import { duration, table, times, timing } from '../report/format.mjs';
import { bundle } from './bundle.mjs';
import { race } from './race.mjs';
import { callInProcess } from './start-process.mjs';

/**
 * Times the workloads of a section that `options.filters` leave, and prints each with its target. The
 * result has, for each, `ours`, the `peers` fastest first and a `ratio`.
 */
export async function raceWorkloads(belongs, options) {
  const runner = await bundle('workloads/runner.mjs');
  const results = [];
  for (const workload of choose(await callInProcess(runner, 'list'), options.filters)) {
    if (!belongs(workload.id)) continue;
    const [ours, ...peers] = await race(runner, workload, options);
    peers.sort((a, b) => a.time - b.time);
    const ratio = peers[0].time / ours.time;
    const { id, target } = workload;
    const verdict = target
      ? ` (target ${times(target)}: ${ratio >= target ? 'met' : 'MISSED'})`
      : '';
    console.log(`${id}: ${times(ratio)}${verdict}`);
    console.log(`  ${[ours, ...peers].map((each) => `${each.name} ${timing(each)}`).join(', ')}`);
    results.push({ ...workload, ours, peers, ratio });
  }
  return results;
}

export function ratioTable(results) {
  return table(
    ['Workload', 'ngx-sluice', 'Fastest peer', 'Ratio'],
    results.map(({ title, ours, peers: [fastest], ratio }) => [
      title,
      duration(ours.time),
      `${fastest.name}, ${duration(fastest.time)}`,
      ratio < 1 ? `**${times(ratio)}**` : times(ratio),
    ]),
  );
}

function choose(workloads, filters) {
  const ids = workloads.map(({ id }) => id);
  const unknown = filters.find((filter) => !ids.some((id) => id.includes(filter)));
  if (unknown) {
    throw new Error(`"${unknown}" is no section, nor part of a workload's id: ${ids.join(', ')}.`);
  }
  return workloads.filter(({ id }) => !filters.length || filters.some((part) => id.includes(part)));
}
