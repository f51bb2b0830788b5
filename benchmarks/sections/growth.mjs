import { bundle } from '../harness/bundle.mjs';
import { alternate, summarize } from '../harness/rounds.mjs';
import { callInProcess, startProcess } from '../harness/start-process.mjs';
import { bytes, count, duration, table, times } from '../report/format.mjs';

const factor = 10;

/**
 * V8 copies the objects that live long, so the same code costs more per item on a larger heap. The control
 * tells that from a slow algorithm: it is ten copies of the small workload, alive at once.
 */
export async function run({ quick }) {
  const runner = await bundle('workloads/growth-runner.mjs');
  const rows = [];
  for (const [index, { title, size }] of (await callInProcess(runner, 'list')).entries()) {
    const sizes = [size, size * factor];
    const shapes = [
      { size, copies: 1 },
      { size: size * factor, copies: 1 },
      { size, copies: factor },
    ];
    const [small, large, control] = await timePerItem(runner, index, shapes, quick ? 1 : 7);
    const time = [small, large];
    const memory = [];
    for (const size of sizes) memory.push(await callInProcess(runner, 'bytesPerItem', index, size));
    rows.push([
      title,
      sizes.map(count).join(' → '),
      change(time, duration),
      duration(control),
      change(memory, bytes),
    ]);
  }
  return table(['Workload', 'Items', 'Time per item', 'Control', 'Memory per item'], rows);
}

async function timePerItem(runner, index, shapes, rounds) {
  const entrants = shapes.map((shape) => ({
    ...shape,
    child: startProcess(`${shape.size} items`, runner),
  }));
  try {
    const results = await alternate(entrants, 1 + rounds, ({ size, copies, child }) =>
      child.call('timePerItem', index, size, copies),
    );
    // The first round warms up.
    return results.map((timings) => summarize(timings.slice(1)).time);
  } finally {
    await Promise.all(entrants.map(({ child }) => child.stop()));
  }
}

function change([small, large], format) {
  return `${format(small)} → ${format(large)} (${times(large / small)})`;
}
