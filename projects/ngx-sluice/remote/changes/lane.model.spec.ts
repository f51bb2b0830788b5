import fc from 'fast-check';
import { type Job, changeOf } from './change';
import { Lane } from './lane';

const step = fc.record({
  action: fc.constantFrom('append', 'append', 'insert', 'removeFirst', 'removeFirst', 'remove'),
  kind: fc.constantFrom('create', 'update', 'update', 'update', 'remove'),
  state: fc.constantFrom('pending', 'pending', 'pending', 'pending', 'held'),
  field: fc.constantFrom('a', 'b', 'c'),
  at: fc.nat(),
});

/** The row that the changes make, one after another. */
function replay(jobs: Job[], confirmed: object | undefined) {
  let row = confirmed;
  jobs.forEach(({ change: { kind, input, state } }, index) => {
    if (state === 'held') return;
    if (kind === 'update') row &&= { ...row, ...input };
    else row = input && { ...(index === 0 && confirmed), ...input, id: 'x' };
  });
  return row;
}

it('shows what its changes make in order, wherever they come and go', () => {
  const property = fc.property(fc.array(step, { minLength: 150, maxLength: 200 }), (steps) => {
    const record = new Lane('x');
    const expected: Job[] = [];
    steps.forEach(({ action, kind, state, field, at }, n) => {
      if (action.startsWith('remove')) {
        const [removed] = expected.splice(action === 'remove' ? at % expected.length : 0, 1);
        if (removed) record.remove(removed);
      } else {
        const fields = { [field]: n, ...(kind === 'create' && { id: n % 2 ? 'x' : 'temporary' }) };
        const order = action === 'append' ? n : n - (at % 9) - n / 1000;
        const change = { kind, state, order, input: kind === 'remove' ? undefined : fields };
        const job = { change: changeOf({ ...change, id: 'x' } as never) } as Job;
        record.add(job);
        expected.push(job);
        expected.sort((a, b) => a.change.order - b.change.order);
      }
      expect([record.size, record.first, record.waiting]).toEqual([
        expected.length,
        expected[0],
        expected,
      ]);
      for (const confirmed of [undefined, { id: 'x', d: 1 }])
        expect(record.rowOver(confirmed, 'id')).toEqual(replay(expected, confirmed));
    });
  });
  fc.assert(property, { numRuns: 20 });
});
