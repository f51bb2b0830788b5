import { bundle } from '../harness/bundle.mjs';
import { withProfilePage } from '../harness/profile-page.mjs';
import { alternate, summarize } from '../harness/rounds.mjs';
import { bytes, count, duration, table, times } from '../report/format.mjs';

const entrants = [
  { name: 'copy', title: '`offlineCopy`', size: 10_000, editCount: 30 },
  { name: 'copy', title: '`offlineCopy`', size: 100_000, editCount: 30 },
  { name: 'persist', title: '`persist`', size: 100_000, editCount: 3 },
  { name: 'json', title: 'One JSON text', size: 100_000, editCount: 10 },
];

const median = (values) => summarize(values).time;

export async function run({ quick }) {
  const script = await bundle('browser/offline-page.mjs');
  const rounds = await alternate(entrants, quick ? 1 : 5, (entrant) => measure(script, entrant));
  const results = rounds.map((all) =>
    Object.fromEntries(Object.keys(all[0]).map((key) => [key, median(all.map((one) => one[key]))])),
  );
  const [small, copy, persisted, json] = results;
  const worstBlock = duration(Math.max(...rounds[1].map(({ block }) => block)));
  console.log(
    table(
      ['At 100,000 rows', 'Measured', 'Target'],
      [
        ["An edit, times as fast as the JSON's", times(json.edit / copy.edit), '50× at least'],
        ['An edit writes', bytes(copy.written), 'under 100,000 B'],
        ['An edit, against 10,000 rows', times(copy.edit / small.edit), '2× at most'],
        ["The first save, against persist's", times(copy.first / persisted.first), 'under 1×'],
        ["The restore, against persist's", times(copy.restore / persisted.restore), '1.2× at most'],
        ["The restore, against the JSON's", times(copy.restore / json.restore), 'aims at 1×'],
        ['The longest block in any round', worstBlock, '50 ms at most'],
      ],
    ) + '\n',
  );
  const medians = table(
    ['Stored by', 'Rows', 'First save', 'An edit', 'An edit writes', 'Longest block', 'Restore'],
    results.map(({ first, edit, written, block, restore }, at) => [
      ...[entrants[at].title, count(entrants[at].size), duration(first), duration(edit)],
      ...[bytes(written), duration(block), duration(restore)],
    ]),
  );
  return `${medians}\n\nThese are medians of ${rounds[1].length} rounds. In its worst round, \`offlineCopy\` blocked the page for ${worstBlock}.`;
}

function measure(script, { name, size, editCount }) {
  return withProfilePage(script, async (page) => {
    const call = (step) =>
      page.evaluate(
        ([step, ...given]) => globalThis.bench[step](...given),
        [step, name, size, editCount],
      );
    const { first, edits } = await call('save');
    await page.reload();
    const restored = await call('restore');
    return {
      first: first.time,
      edit: median(edits.map(({ time }) => time)),
      written: Math.max(...edits.map(({ written }) => written)),
      block: Math.max(...[first, ...edits, restored].map(({ block }) => block)),
      restore: restored.time,
    };
  });
}
