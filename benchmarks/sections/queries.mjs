// Times an edit among cached pages, and measures what visited pages leave on the heap. No refetch
// is timed: ours comes after a burst of edits, and TanStack Query is spared its own.
// libraries/queries.mjs has its two recipes. Both search every cached page, which an application
// that knows the row's only page can avoid.
import { bundle } from '../harness/bundle.mjs';
import { raceWorkloads } from '../harness/race-workloads.mjs';
import { callInProcess } from '../harness/start-process.mjs';
import { bytes, count, duration, table, times } from '../report/format.mjs';
import { pageSize } from '../workloads/paged-server.mjs';

/** By the first of these, the cache has been full for a long time. */
const heapStops = [10_000, 25_000, 50_000, 75_000, 100_000];

export async function run(options) {
  const results = await raceWorkloads((id) => id.startsWith('query-'), options);
  if (options.filters.length > 0) return results.length > 0 ? editTable(results) : '';

  printEditTargets(results);
  const runner = await bundle('workloads/page-visits.mjs');
  return [editTable(results), await openingSentence(runner), await heapTable(runner)].join('\n\n');
}

/** The race has judged ours against the faster peer. This adds each peer, and ours against itself. */
function printEditTargets([onePage, { ours, peers, target }, thousandPages]) {
  for (const { name, time } of peers) {
    const ratio = time / ours.time;
    printTarget(`At 100 pages, against ${name}: ${times(ratio)}`, times(target), ratio >= target);
  }
  const growth = thousandPages.ours.time / onePage.ours.time;
  printTarget(`An edit at 1,000 pages over one at 1: ${times(growth)}`, '2× at most', growth <= 2);
}

function editTable(results) {
  const names = results[0].peers.map(({ name }) => name).sort();
  return table(
    ['An edit and its confirmation', 'ngx-sluice', ...names, 'Ratio'],
    results.map(({ title, ours, peers, ratio }) => [
      title,
      duration(ours.time),
      ...names.map((name) => duration(peers.find((peer) => peer.name === name).time)),
      ratio < 1 ? `**${times(ratio)}**` : times(ratio),
    ]),
  );
}

async function openingSentence(runner) {
  const { requests, fetched, held } = await callInProcess(runner, 'openPage', 101);
  const seen = `${count(requests)} ${requests === 1 ? 'request' : 'requests'}, fetches ${count(fetched)} rows and holds ${count(held)}`;
  const isAlone = requests === 1 && fetched === pageSize && held === pageSize;
  printTarget(`Page 101 takes ${seen}`, 'that page alone', isAlone);
  return `Opening page 101 takes ${seen}.`;
}

async function heapTable(runner) {
  const samples = await callInProcess(runner, 'visitPages', heapStops);
  const rise = Math.max(...samples.map(({ growth }) => growth)) / samples[0].growth;
  printTarget(`The largest heap over the first: ${times(rise)}`, 'flat, 1.1× at most', rise <= 1.1);
  return table(
    ['Pages visited', 'Rows held', 'The heap grew by'],
    samples.map(({ pages, held, growth }) => [count(pages), count(held), bytes(growth)]),
  );
}

function printTarget(result, target, isMet) {
  console.log(`${result} (target ${target}: ${isMet ? 'met' : 'MISSED'})`);
}
