import { join } from 'node:path';
import { benchmarks } from '../harness/prepare.mjs';
import { alternate, median, spread } from '../harness/rounds.mjs';
import { startProcess } from '../harness/start-process.mjs';
import { duration, table, times, verdict } from '../report/format.mjs';

/** Times each workload. The result has, for each, `ours`, the `peers` fastest first and a `ratio`. */
export async function raceWorkloads(runner, workloads, options) {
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

export function summaryTable(results) {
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

export function detailTable(results) {
  return table(
    ['Workload', 'ngx-sluice', 'Peers, fastest first'],
    results.map(({ id, ours, peers }) => [
      `\`${id}\``,
      timing(ours),
      peers.map((peer) => `${peer.name} ${timing(peer)}`).join('; '),
    ]),
  );
}

/** A process can be lucky or unlucky in what the JIT makes of it, so a full run has several heats. */
async function race(runner, workload, { quick, profile }) {
  const plan = quick
    ? { heats: 1, warmUp: 200, rounds: 7, roundTime: 25 }
    : { heats: 3, warmUp: 250, rounds: 7, roundTime: 35 };
  const heats = [];
  while (heats.length < plan.heats) heats.push(await heat(runner, workload, plan, profile));
  return workload.entrants.map((name, index) => {
    const rounds = heats.flatMap((results) => results[index]);
    return { name, time: median(rounds), spread: spread(rounds) };
  });
}

async function heat(runner, { id, entrants }, plan, profile) {
  const processes = entrants.map((name, index) =>
    startProcess(`${id}, ${name}`, runner, profile && index === 0 ? profileFlags(id) : []),
  );
  try {
    for (const [index, child] of processes.entries()) {
      await child.call('warmUp', id, entrants[index], plan.warmUp);
    }
    const results = await alternate(processes, plan.rounds, (child) =>
      child.call('measure', plan.roundTime),
    );
    for (const child of processes) await child.call('check');
    return results;
  } finally {
    await Promise.all(processes.map((child) => child.stop()));
  }
}

function profileFlags(id) {
  return [
    '--cpu-prof',
    '--cpu-prof-interval=200',
    `--cpu-prof-dir=${join(benchmarks, 'dist')}`,
    `--cpu-prof-name=${id}.cpuprofile`,
  ];
}

function timing({ time, spread }) {
  return `${duration(time)} ±${Math.round(spread * 100)}%`;
}
