// Measures what many repetitions leave on the heap, after forced collection. The figures include
// compiled code.
import { bundle } from '../harness/bundle.mjs';
import { callInProcess } from '../harness/start-process.mjs';
import { bytes, count, table } from '../report/format.mjs';

const workloads = [
  { id: 'lifecycles', title: 'create-and-destroy cycles', repetitions: 100_000 },
  { id: 'effectCalls', title: 'effect calls', repetitions: 1_000_000 },
  {
    id: 'failingCalls',
    title: 'effect calls under ever new keys, a tenth failing',
    repetitions: 1_000_000,
  },
  { id: 'remoteChanges', title: 'settled changes of a remote collection', repetitions: 1_000_000 },
];

export async function run() {
  const runner = await bundle('workloads/heap-workloads.mjs');
  const rows = [];
  for (const { id, title, repetitions } of workloads) {
    const growth = await callInProcess(runner, 'retainedBytes', id, repetitions);
    rows.push([`${count(repetitions)} ${title}`, bytes(growth)]);
  }
  return table(['After', 'The heap grew by'], rows);
}
