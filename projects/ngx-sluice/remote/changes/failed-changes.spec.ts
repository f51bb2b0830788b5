import { changeOf } from './change';
import { failedCreateOf, followersOf, remainderOf } from './failed-changes';
import { Lane } from './lane';

const change = (kind: string, born: number, input?: object, state = 'failed') =>
  changeOf({ kind, id: 'x', born, order: born, input, state } as never);
const job = (...parts: Parameters<typeof change>) => ({ change: change(...parts) }) as never;

it('finds the last failed create, unless another is about to be sent', () => {
  const record = new Lane('x');
  const changes = ['create', 'create', 'create', 'update'].map((kind, n) => job(kind, n, {}));
  for (const each of changes) record.add(each);
  expect([failedCreateOf(record), failedCreateOf(new Lane('y'))]).toEqual([changes[2], undefined]);
  record.add(job('update', 5, {}, 'pending'));
  expect(failedCreateOf(record)).toBe(changes[2]);
  record.add(job('create', 4, {}, 'pending'));
  expect(failedCreateOf(record)).toBeUndefined();
});

it("gives the changes behind a create, in order, up to the record's next", () => {
  const kinds = ['update', 'create', 'update', 'remove', 'create', 'create', 'update'];
  const all = kinds.map((kind, born) => job(kind, born));
  const lane = new Lane('x');
  for (const each of [...all].reverse()) lane.add(each);
  expect([1, 4, 5].map((at) => followersOf(all[at], lane))).toEqual([
    [all[2], all[3]],
    [],
    [all[6]],
  ]);
});

it.each([
  ['update', change('update', 3, { a: 2 }), { b: 1 }],
  ['update', change('create', 3, { a: 2, b: 2 }), null],
  ['update', change('update', 3, { c: 2 }), 'all'],
  ['update', change('remove', 1), 'all'],
  ['update', change('remove', 3, undefined, 'held'), 'all'],
  ['create', change('remove', 3), null],
  ['create', change('create', 3, {}), null],
  ['create', change('update', 3, { a: 2 }), 'all'],
])('leaves of a failed %s what a newer change does not outdate: %#', (kind, newer, left) => {
  const input = { a: 1, b: 1 };
  const remainder = remainderOf(change(kind, 2, input), newer);
  expect(remainder === input ? 'all' : remainder).toEqual(left);
});
