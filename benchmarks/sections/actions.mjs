// Times a bulk action against single updates, and creates that wait for their parent's create. The
// bulk action must show in one emission. Each child comes with an edit of another record in both
// collections, which does not wait.
import { bundle } from '../harness/bundle.mjs';
import { medians } from '../harness/rounds.mjs';
import { startProcess } from '../harness/start-process.mjs';
import { duration, table, times } from '../report/format.mjs';

export async function run({ quick }) {
  const rounds = quick ? 1 : 7;
  const [singles, bulk] = await compare(rounds, 'timeAssignment', [false, true]);
  const [few, many] = await compare(rounds, 'timePerChild', [1000, 10_000]);
  report('A bulk action takes at most a third of the single updates', bulk <= singles / 3);
  report('A child costs at most twice as much among 10,000 as among 1,000', many <= 2 * few);
  return [
    table(
      ['10,000 of 100,000 rows', 'Single updates', 'One bulk action', 'Ratio'],
      [['Show and settle', duration(singles), duration(bulk), times(bulk / singles)]],
    ),
    table(
      ['Children behind one create', '1,000 waiting', '10,000 waiting', 'Ratio'],
      [['A child, and two other edits', duration(few), duration(many), times(many / few)]],
    ),
  ].join('\n\n');
}

function report(target, holds) {
  console.log(`${target}: ${holds ? 'holds' : 'MISSED'}`);
}

async function compare(rounds, workload, inputs) {
  const runner = await bundle('workloads/actions.mjs');
  const entrants = inputs.map((input) => ({ input, child: startProcess(`${input}`, runner) }));
  try {
    return await medians(entrants, rounds, ({ input, child }) => child.call(workload, input));
  } finally {
    await Promise.all(entrants.map(({ child }) => child.stop()));
  }
}
