import fc from 'fast-check';
import { resetStore, Store, storeHandle } from 'ngx-sluice';
import { entities } from 'ngx-sluice/entities';
import { record } from 'ngx-sluice/testing';
import { remoteCollection } from './index';
import { type Row, SimulatedServer } from './spec-support/simulated-server';

const weights = {
  ...{ create: 3, update: 6, remove: 2, load: 2, loadMore: 1, retry: 2, discard: 1, reset: 0.3 },
  ...{ advance: 22, refuse: 3, theirWrite: 2, theirInsert: 1, theirDelete: 1, push: 5 },
};
const action = fc.oneof(
  ...Object.entries(weights).map(([name, weight]) => ({
    arbitrary: fc.constant(name),
    weight: weight * 10,
  })),
);
const settings = fc.record({
  concurrency: fc.constantFrom(1, 2, Infinity),
  answers: fc.constantFrom('empty', 'rows', 'versions'),
});
const script = fc.array(fc.tuple(action, fc.nat(60)), { maxLength: 90, size: 'max' });
const byId = (rows: Iterable<Row>) => Object.fromEntries([...rows].map((row) => [row.id, row]));

/** The rule of the manual, by brute force. */
function withPending(confirmed: Iterable<Row>, queue) {
  const rows = byId(confirmed);
  for (const { kind, id, input, state } of queue) {
    if (state === 'failed') continue;
    if (kind === 'remove') delete rows[id];
    else if (kind === 'create' || rows[id]) rows[id] = { ...rows[id], ...input, id };
  }
  return rows;
}

it('shows the confirmed rows under the pending changes, undoes nothing, and ends as the server', () => {
  const property = fc.property(settings, script, ({ concurrency, answers }, steps) => {
    let lastValue = 0;
    const fields = (n: number) => ({ [n % 2 ? 'a' : 'b']: ++lastValue });
    const fresh = () => ({ a: ++lastValue, b: ++lastValue });
    const errors: { status?: number; code?: string }[] = [];
    const server = new SimulatedServer(answers !== 'empty');
    const store = new Store({ rows: entities([1, 2, 3].map(() => server.insert(fresh()))) });
    const remote = remoteCollection(store, 'rows', {
      ...server.handlers,
      concurrency,
      versionOf: answers === 'versions' ? ({ v }) => v! : undefined,
      onError: (error) => errors.push(error as never),
    });
    const handle = storeHandle(store);
    const emitted = record(store.select('rows'));
    const usedIds = [...store.snapshot.rows.ids];
    /** The rows as the last answer or push left them, and `null` for those that it removed. */
    let floor: Record<string, Row | null> = {};

    handle.changes$.subscribe(({ previous, state, label }) => {
      if (label!.includes('load') || label === 'reset') return;
      for (const id of new Set([...previous.rows.ids, ...state.rows.ids])) {
        const [before, after] = [previous.rows.get(id), state.rows.get(id)];
        const changed = Object.entries(after ?? {}).filter(
          ([field, value]) => value !== before?.[field],
        );
        if (before !== after)
          floor[id] = after ? ({ ...floor[id], ...Object.fromEntries(changed) } as Row) : null;
        if (answers === 'versions' && before && after)
          expect(after.v).toBeGreaterThanOrEqual(before.v!);
      }
    });

    function check() {
      const confirmed = handle.confirmed.rows;
      const queue = remote.queue$.value;
      expect(byId(store.snapshot.rows)).toEqual(withPending(confirmed, queue));
      expect(emitted.values.at(-1)).toBe(store.snapshot.rows);
      expect(store.snapshot.rows.ids.filter((id) => confirmed.has(id))).toEqual(
        confirmed.ids.filter((id) => store.snapshot.rows.has(id)),
      );

      const pending = queue.filter(({ state }) => state === 'pending');
      const open = server.requests.flatMap(({ recordId }) => recordId ?? []);
      expect(new Set(open).size).toBe(open.length);
      expect(open.length).toBe(Math.min(concurrency, new Set(pending.map(({ id }) => id)).size));
      expect(remote.status$.value.pending).toBe(pending.length);
      for (const id of usedIds) {
        const own = pending.filter((change) => change.id === remote.idOf(id).value);
        expect(remote.statusOf(id).value.pending).toBe(own.length);
      }

      for (const [id, least] of Object.entries(floor)) {
        const row = confirmed.get(id);
        if (!least) expect(row).toBeUndefined();
        else if (server.rows.has(id)) expect(row).toBeDefined();
        for (const field of row && least ? ['a', 'b'].filter((name) => name in least) : []) {
          expect(server.writtenAt.get(row![field])).toBeGreaterThanOrEqual(
            server.writtenAt.get(least![field])!,
          );
        }
      }
    }

    for (const [name, n] of steps) {
      const pick = <T>(list: readonly T[]) => list[n % list.length];
      const id = pick([...usedIds, ...store.snapshot.rows.ids]);
      const [request, theirId] = [pick(server.requests), pick([...server.rows.keys()])];
      if (name === 'create')
        remote.create({ id: usedIds[usedIds.push(`new${lastValue}`) - 1], ...fresh() });
      else if (name === 'update') remote.update(id, fields(n));
      else if (name === 'remove') remote.remove(id);
      else if (name === 'load') remote.load([0, 1]);
      else if (name === 'loadMore') remote.loadMore([n % 2]);
      else if (name === 'retry' || name === 'discard') pick(remote.queue$.value)?.[name]();
      else if (name === 'advance' || name === 'refuse')
        void (request && server.advance(request, name === 'refuse'));
      else if (name === 'theirWrite') void (theirId && server.write(theirId, fields(n)));
      else if (name === 'theirInsert') server.insert(fresh());
      else if (name === 'theirDelete') server.delete(theirId);
      else if (name === 'push') {
        const push = server.pushes.shift();
        if (typeof push === 'string') remote.receiveRemoval(push);
        else if (push) remote.receive(push);
      } else {
        resetStore(store, { rows: entities() });
        floor = {};
        expect([server.requests, remote.queue$.value]).toEqual([[], []]);
      }
      check();
    }

    const drain = () => {
      for (; server.requests.length > 0; check()) server.advance(server.requests[0]);
    };
    drain();
    remote.load([0, 1]);
    drain();
    const inPages = [...server.rows.values()].sort((x, y) => (+x.id % 2) - (+y.id % 2));
    expect(store.snapshot.rows.toArray()).toEqual(inPages);
    expect(errors.filter(({ status, code }) => !status && code !== 'SLUICE092')).toEqual([]);
  });
  fc.assert(property, { numRuns: Number(process.env['RUNS'] ?? 150) });
});
