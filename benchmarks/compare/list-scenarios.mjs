import { ScriptedServer } from './scripted-server.mjs';

/** Each gets a list that is loaded from a server, which acts and answers when the scenario says. */
export const listScenarios = [
  { title: 'A slow load after a save', run: withList(slowLoad) },
  { title: 'An update racing a removal', run: withList(updateAndRemoval) },
  { title: 'Two fields edited, the first refused', run: withList(firstRefused) },
  { title: 'A server change to another row while an edit is pending', run: withList(otherRow) },
];

const textOf = (rows) => rows.map(({ id, a, b }) => `${id} (${a}, ${b})`).join(', ');
const verdict = (list, expected, when = 'Showed') => ({
  right: textOf(list.rows()) === expected,
  seen: `${when} ${textOf(list.rows())}`,
});

function withList(scenario) {
  return async (create) => {
    const server = new ScriptedServer(['x', 'y'].map((id) => ({ id, a: 0, b: 0 })));
    const list = create({
      load: () => server.request('load', () => Object.values(server.rows)),
      update: server.update,
      remove: server.remove,
    });
    list.load();
    await server.finish();
    return scenario(list, server);
  };
}

/**
 * The load is read before the edit, and answered after the save and whatever that sets off. The
 * edit must stay.
 */
async function slowLoad(list, server) {
  list.load();
  const load = await server.take('load');
  load.act();
  list.update('x', { a: 1 });
  await server.finish();
  await load.answer();
  await server.finish();
  return verdict(list, 'x (1, 0), y (0, 0)');
}

/**
 * The server takes the newest open request first, so if both are in flight, the removal overtakes.
 * The server must get the update and then the removal.
 */
async function updateAndRemoval(list, server) {
  list.update('x', { a: 1 });
  await server.settle();
  list.remove('x');
  await server.finish('pop');
  if (server.missedRows > 0)
    return { right: false, seen: 'The removal overtook the update, which got a 404' };
  return verdict(list, 'y (0, 0)');
}

/** At the refusal, the first field must go back and the second must stay. */
async function firstRefused(list, server) {
  list.update('x', { a: 1 });
  const first = await server.take('update');
  list.update('x', { b: 1 });
  await server.settle();
  await first.refuse();
  const meanwhile = verdict(list, 'x (0, 1), y (0, 0)', 'After the refusal, showed');
  await server.finish();
  return meanwhile.right ? verdict(list, 'x (0, 1), y (0, 0)') : meanwhile;
}

/** A load must show the other row's change at once, while the edit is still pending. */
async function otherRow(list, server) {
  list.update('x', { a: 1 });
  const update = await server.take('update');
  server.rows.y.b = 1;
  list.load();
  await server.finish();
  const meanwhile = verdict(list, 'x (1, 0), y (0, 1)', 'Until the edit was answered, showed');
  update.act();
  await update.answer();
  await server.finish();
  return meanwhile.right ? verdict(list, 'x (1, 0), y (0, 1)') : meanwhile;
}
