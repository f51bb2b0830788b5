import { bundle } from '../harness/bundle.mjs';
import { alternate, summarize } from '../harness/rounds.mjs';
import { callInProcess, startProcess } from '../harness/start-process.mjs';
import { bytes, count, duration, table, times, verdict } from '../report/format.mjs';

const factor = 10;
const target = 2;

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
      verdict([time, memory].every(([before, after]) => after / before <= target)),
    ]);
  }
  return table(
    ['Workload', 'Items', 'Time per item', 'Control', 'Memory per item', `Within ${times(target)}`],
    rows,
  );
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
