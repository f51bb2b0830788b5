import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../scripts/lib/run.mjs';
import { bundle } from '../harness/bundle.mjs';
import { race } from '../harness/race.mjs';
import { callInProcess } from '../harness/start-process.mjs';
import { ratioChart } from '../report/chart.mjs';
import { duration, table, times, timing, verdict } from '../report/format.mjs';
import { storePackages, versions } from '../report/provenance.mjs';

export async function run(options) {
  const runner = await bundle('workloads/runner.mjs');
  const workloads = choose(await callInProcess(runner, 'list'), options.filters);
  const results = await raceWorkloads(runner, workloads, options);
  if (!options.write) return summaryTable(results);

  mkdirSync(join(root, 'docs/images'), { recursive: true });
  writeFileSync(join(root, 'docs/images/performance.svg'), ratioChart(results));
  return [
    '![The ratios of the next table, as bars](images/performance.svg)',
    summaryTable(results),
    'Every entrant, with the spread of its rounds:',
    detailTable(results),
    versions([...storePackages, '@ngrx/entity', '@ngneat/elf-entities', 'rxjs-etc']),
  ].join('\n\n');
}

function choose(workloads, filters) {
  const ids = workloads.map(({ id }) => id);
  const unknown = filters.find((filter) => !ids.some((id) => id.includes(filter)));
  if (unknown) {
    throw new Error(`"${unknown}" is no section, nor part of a workload's id: ${ids.join(', ')}.`);
  }
  return workloads.filter(({ id }) => !filters.length || filters.some((part) => id.includes(part)));
}

/** Times each workload. The result has, for each, `ours`, the `peers` fastest first and a `ratio`. */
async function raceWorkloads(runner, workloads, options) {
  const results = [];
  for (const workload of workloads) {
    const [ours, ...peers] = await race(runner, workload, options);
    peers.sort((a, b) => a.time - b.time);
    const ratio = peers[0].time / ours.time;
    const timings = [ours, ...peers].map((entrant) => `${entrant.name} ${timing(entrant)}`);
    console.log(`${workload.id}: ${times(ratio)} (target ${times(workload.target)})`);
    console.log(`  ${timings.join(', ')}`);
    results.push({ ...workload, ours, peers, ratio });
  }
  return results;
}

function summaryTable(results) {
  return table(
    ['Workload', 'ngx-sluice', 'Fastest peer', 'Ratio', 'Target', 'Met'],
    results.map(({ title, ours, peers: [fastest], ratio, target }) => [
      title,
      duration(ours.time),
      `${fastest.name}, ${duration(fastest.time)}`,
      ratio < 1 ? `**${times(ratio)}, slower**` : times(ratio),
      times(target),
      verdict(ratio >= target),
    ]),
  );
}

function detailTable(results) {
  return table(
    ['Workload', 'ngx-sluice', 'Peers, fastest first'],
    results.map(({ id, ours, peers }) => [
      `\`${id}\``,
      timing(ours),
      peers.map((peer) => `${peer.name} ${timing(peer)}`).join('; '),
    ]),
  );
}
