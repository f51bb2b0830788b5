import { setTimeout } from 'node:timers/promises';
import { isInList } from './list-filter.mjs';
import { ScriptedServer } from './scripted-server.mjs';

/** Each gets a client of a server that filters five rows by team, and serves them two to a page. */
export const queryScenarios = [
  { title: 'A row in two lists and a detail', run: withClient(sharedRow) },
  { title: 'A total through a removal and its rollback', run: withClient(refusedRemoval) },
  { title: 'A slow read after a save', run: withClient(slowRead) },
  {
    title: 'Overlapping edits of two fields, the first refused',
    run: withClient(firstRefused({ b: 2 }, '(0, 2)')),
  },
  {
    title: 'Overlapping edits of one field, the first refused',
    run: withClient(firstRefused({ a: 2 }, '(2, 0)')),
  },
  {
    title: 'Requests for 20 edits at once',
    run: withClient(quickEdits((server) => server.settle())),
  },
  {
    title: 'Requests for 20 edits, 50 ms apart',
    run: withClient(quickEdits((server) => Promise.all([server.finish(), setTimeout(50)]))),
  },
];

const pageSize = 2;
const teams = { x: 'red', y: 'blue', z: 'red', v: 'blue', w: 'red' };

function withClient(scenario) {
  return (create) => {
    const rows = Object.entries(teams).map(([id, team]) => ({ id, team, a: 0, b: 0 }));
    const server = new ScriptedServer(rows, 5);
    const client = create({
      list: (params) => server.request('read', () => pageOf(Object.values(server.rows), params)),
      detail: (id) => server.request('read', () => server.rows[id], id),
      update: server.update,
      remove: server.remove,
    });
    return scenario(client, server);
  };
}

function pageOf(rows, params) {
  const listed = rows.filter((row) => isInList(row, params));
  const end = params.page * pageSize;
  return { rows: listed.slice(end - pageSize, end), total: listed.length };
}

/** Opens two lists and a detail. The returned function says how each of them shows row `x`. */
async function showRow(client, server) {
  const lists = [{ page: 1 }, { page: 1, team: 'red' }].map(client.watchList);
  const detail = client.watchDetail('x');
  await server.rest();
  return () => {
    const copies = [...lists.map((list) => list().rows.find(({ id }) => id === 'x')), detail()];
    const texts = copies.map((row) => (row ? `(${row.a}, ${row.b})` : 'nothing'));
    return [...new Set(texts)].join(' and ');
  };
}

/** Judges what `show()` gives at each `expect` and at rest. A fault says whether it lasted. */
function createJudge(show, server) {
  const faults = [];
  return {
    expect(when, expected) {
      if (show() !== expected) faults.push(`${when}, showed ${show()}`);
    },
    async verdict(expected) {
      await server.rest();
      if (show() !== expected) return { right: false, seen: `At rest, showed ${show()}` };
      return { right: faults.length === 0, seen: `${faults[0]}. Right after the next read` };
    },
  };
}

/** Both lists and the detail must show an edit, before its answer and after. */
async function sharedRow(client, server) {
  const judge = createJudge(await showRow(client, server), server);
  client.update('x', { a: 1 });
  const update = await server.take('update');
  judge.expect('Before the answer', '(1, 0)');
  update.act();
  await update.answer();
  judge.expect('After the answer', '(1, 0)');
  return judge.verdict('(1, 0)');
}

/**
 * The row must go and both pages' totals must fall, although the second page does not have the row.
 * The blue list must stay as it is. The refusal must put everything back.
 */
async function refusedRemoval(client, server) {
  const lists = [{ page: 1 }, { page: 2 }, { page: 1, team: 'blue' }].map(client.watchList);
  await server.rest();
  const textOf = ({ rows, total }) => `${rows.map(({ id }) => id).join(' ')} of ${total}`;
  const judge = createJudge(() => lists.map((list) => textOf(list())).join(', '), server);
  const whole = 'x y of 5, z v of 5, y v of 2';
  client.remove(lists[0]().rows[0]);
  const removal = await server.take('remove');
  judge.expect('Before the answer', 'y of 4, z v of 4, y v of 2');
  await removal.refuse();
  judge.expect('After the refusal', whole);
  return judge.verdict(whole);
}

/**
 * The list is read before the edit, and answered after the save and whatever that sets off. It must
 * never show the old value.
 */
async function slowRead(client, server) {
  const judge = createJudge(await showRow(client, server), server);
  client.refresh({ page: 1 });
  const read = await server.take('read');
  read.act();
  client.update('x', { a: 1 });
  await server.rest();
  await read.answer();
  judge.expect('After the slow answer', '(1, 0)');
  return judge.verdict('(1, 0)');
}

/** At the refusal, the first edit must go and the second must stay. */
function firstRefused(secondChanges, expected) {
  return async (client, server) => {
    const judge = createJudge(await showRow(client, server), server);
    client.update('x', { a: 1 });
    const first = await server.take('update');
    client.update('x', secondChanges);
    await server.settle();
    await first.refuse();
    judge.expect('After the refusal', expected);
    return judge.verdict(expected);
  };
}

/**
 * The server and all three views must end on the last edit. The request counts are not judged.
 * Edits "at once" are all made before the first answer, and those 50 ms apart are each answered
 * before the next.
 */
function quickEdits(afterEach) {
  return async (client, server) => {
    const judge = createJudge(await showRow(client, server), server);
    const start = server.received.length;
    for (let a = 1; a <= 20; a++) {
      client.update('x', { a });
      await afterEach(server);
    }
    const verdict = await judge.verdict('(20, 0)');
    if (server.rows.x.a !== 20) return { right: false, seen: `The server has ${server.rows.x.a}` };
    const sent = (kind) => server.received.slice(start).filter((each) => each === kind).length;
    return { ...verdict, figure: `${sent('update')} writes, ${sent('read')} reads` };
  };
}
