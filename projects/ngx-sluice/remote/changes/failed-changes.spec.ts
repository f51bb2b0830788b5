import { changeOf, type Job } from './change';
import {
  correctionOf,
  failedCreateOf,
  followersOf,
  hasOvertaken,
  inCallOrder,
  isConflict,
  mayHaveActed,
  outdatableIn,
  refusedCreateOf,
  remainderOf,
} from './failed-changes';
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

/** Jobs in their lanes. Each is a pending update of `x`, born at its place, unless it says otherwise. */
function queueOf(...changes: ({ ids?: string[] } & Record<string, unknown>)[]) {
  const lanes = { x: new Lane('x'), y: new Lane('y') };
  const jobs = changes.map(({ ids, ...fields }, at) => {
    const [token, order] = [`${at}`, at + 1];
    const data = {
      kind: 'update',
      id: 'x',
      state: 'pending',
      input: {},
      token,
      order,
      born: order,
    };
    const action = ids && { name: 'vote', ids };
    const change = changeOf({ ...data, idempotencyKey: token, action, ...fields } as never);
    return { change, lanes: [...change.edits.keys()].map((id) => lanes[id]) } as Job;
  });
  for (const each of jobs) for (const lane of each.lanes) lane.add(each);
  return { ...lanes, jobs, placesOf: (found) => found.map((each) => jobs.indexOf(each)) };
}

const failed = { state: 'failed' };
const bulk = { ids: ['x', 'y'] };
const retried = { order: 50 };

it.each([
  ['not a later change, which may be on its way', [failed, {}], [0]],
  ['not a later retry that may be on its way', [failed, retried], [0]],
  ['a later retry that waits for a parent', [failed, { ...retried, waitsFor: [] }], [0, 1]],
  ['not a new change that waits for a parent', [failed, { waitsFor: [] }], [0]],
  [
    'not an earlier retry',
    [
      { ...failed, born: 9 },
      { ...retried, waitsFor: [] },
    ],
    [0],
  ],
  [
    "a later retry behind another record's create, and what follows it in both records",
    [
      failed,
      { kind: 'create', id: 'y' },
      { ...bulk, ...retried },
      { order: 60 },
      { id: 'y', order: 70 },
    ],
    [0, 2, 3, 4],
  ],
  [
    "not a later retry behind another record's update",
    [failed, { id: 'y' }, { ...bulk, ...retried }],
    [0],
  ],
  ['what follows a waiting change, unless it is held', [{}, { state: 'held' }, {}], [0, 2]],
])('moves to the end with a change: %s', (_, changes, moved) => {
  const { jobs, placesOf } = queueOf(...changes);
  expect(placesOf(inCallOrder([jobs[0]]))).toEqual(moved);
});

it('moves the retries that were made after the first of several changes', () => {
  const { jobs, placesOf } = queueOf(failed, { ...retried, waitsFor: [] }, failed);
  expect(placesOf(inCallOrder([jobs[0], jobs[2]]))).toEqual([0, 1, 2]);
});

it.each([
  [{}, true],
  [bulk, true],
  [{ isInDoubt: true }, false],
  [{ ids: ['x'], fixed: [{}] }, false],
])('puts a change behind an earlier, unsent one unless it may have gone: %j', (later, hasTo) => {
  expect(hasOvertaken(queueOf(retried, later).jobs[1])).toBe(hasTo);
});

it.each([
  ['update', [0]],
  ['remove', [0, 2, 3, 4]],
])("lets a record's %s outdate the waiting actions only if it is gone", (kind, places) => {
  const [single, inDoubt] = [{ ids: ['x'] }, { isInDoubt: true }];
  const waiting = [{}, single, { ...single, ...inDoubt }, bulk, { ...bulk, ...inDoubt }];
  const { x, placesOf } = queueOf(failed, ...waiting);
  expect(placesOf(outdatableIn(x, change(kind, 9)))).toEqual(places);
});

it('replaces a failed create only while no other is waiting', () => {
  const create = { kind: 'create' };
  const beside = (other) => queueOf(other, { ...create, ...failed, input: { a: 1 } });
  const { x, jobs } = beside({});
  expect(refusedCreateOf(x)).toBe(jobs[1]);
  expect(refusedCreateOf(beside(create).x)).toBeUndefined();
});

it.each([
  [[{}], 'update'],
  [[{}, { kind: 'remove' }], 'remove'],
  [[{ ...bulk, kind: 'remove' }], 'update'],
])('takes for a correction the fields that differ: %j', (followers, kind) => {
  const create = change('create', 0, { a: 1, b: 1 });
  const correction = correctionOf(create, { a: 1, b: 2 }, queueOf(...followers).jobs);
  expect([correction.kind, correction.input]).toEqual([kind, { b: 2 }]);
});

it.each([
  ['create', { mayHaveActed: true, isConflict: false }],
  ['update', { mayHaveActed: false, isConflict: true }],
])('tells what a 409 means for %s', (kind, meaning) => {
  const refused = changeOf(change(kind, 1), { error: { status: 409 } });
  expect({ mayHaveActed: mayHaveActed(refused), isConflict: isConflict(refused) }).toEqual(meaning);
});

it('puts a retried create before the changes that were made after it', () => {
  const { x, placesOf } = queueOf({ born: 2 }, { kind: 'create', born: 1 });
  expect(placesOf(x.waiting)).toEqual([1, 0]);
});
