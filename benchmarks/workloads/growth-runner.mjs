// Runs in a child process, which serves one growth workload at one size.
import { setImmediate } from 'node:timers/promises';
import { watchRunningShare } from '../harness/running-share.mjs';
import { usedHeap } from '../harness/used-heap.mjs';
import { growthWorkloads } from './growth-workloads.mjs';

/** Every size goes through this many items a round, so all leave the same amount of garbage. */
const itemsPerRound = 100_000;

export function list() {
  return growthWorkloads.map(({ title, size }) => ({ title, size }));
}

/** `copies` of the workload are alive at a time. */
export async function timePerItem(index, size, copies) {
  const runningShare = watchRunningShare();
  const start = performance.now();
  for (let items = 0; items < itemsPerRound; items += size * copies) {
    for (const finish of fill(index, size, copies)) finish();
    await setImmediate();
  }
  return ((performance.now() - start) * runningShare()) / itemsPerRound;
}

export async function bytesPerItem(index, size) {
  const before = await usedHeap();
  const held = fill(index, size, itemsPerRound / size);
  const after = await usedHeap();
  for (const finish of held) finish();
  return (after - before) / itemsPerRound;
}

function fill(index, size, copies) {
  return Array.from({ length: copies }, () => growthWorkloads[index].fill(size));
}
