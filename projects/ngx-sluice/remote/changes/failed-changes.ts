import { ɵisEqual as isEqual, ɵstatusOf as statusOf } from 'ngx-sluice/internal';
import type { EntityId } from 'ngx-sluice/entities';
import type { Row, Rows } from '../table/row';
import { type Change, changeOf, type Job } from './change';
import { isCreateFailed, isUnsent } from './errors';
import type { Lane } from './lane';

// The rules by which failed changes are kept, grouped and retried.

/** The failed create that keeps a record's later changes from being sent. */
export function failedCreateOf({ failed, first }: Lane): Job | undefined {
  const create = [...failed]
    .filter(({ change }) => change.kind === 'create' && !isRepeat(change, first?.change))
    .at(-1);
  const isReplaced =
    create && first?.change.kind === 'create' && first.change.born > create.change.born;
  return isReplaced ? undefined : create;
}

/** The failed create that another under its id would replace. Beside a pending one, that is a duplicate. */
export function refusedCreateOf(lane: Lane | undefined): Job | undefined {
  if (!lane?.failed.size || lane.waiting.some(({ change }) => change.kind === 'create'))
    return undefined;
  return failedCreateOf(lane);
}

/** The failed creates without which this change lacks a record. */
export function blockersOf({ change, lanes }: Job, rows: Rows): Job[] {
  return lanes.flatMap((lane) => {
    const create = lane.failed.size > 0 && change.kind !== 'create' && failedCreateOf(lane);
    return create && create.change.born < change.born && !rows.has(lane.id) ? [create] : [];
  });
}

/** Whether a change has failed for want of a create that has succeeded after all. */
export function isStranded({ change, lanes }: Job, hasCreated: (id: EntityId) => boolean): boolean {
  return (
    isCreateFailed(change) && !lanes.some(failedCreateOf) && lanes.some(({ id }) => hasCreated(id))
  );
}

/** The waiting creates that follow another with no removal between them. */
export function duplicatesIn({ waiting }: Lane): Job[] {
  const jobs = waiting.filter(
    ({ change }) => change.kind !== 'update' && change.state === 'pending',
  );
  return jobs.filter(
    ({ change }, at) => change.kind === 'create' && jobs[at - 1]?.change.kind === 'create',
  );
}

/** The failed changes, in order, that depend on this one: if it is a create, all up to the record's next. */
export function followersOf({ change }: Job, lane: Lane, withWaiting?: boolean): Job[] {
  if (change.kind !== 'create' || isRepeat(change, lane.first?.change)) return [];
  const later = [...lane.failed, ...(withWaiting ? lane.waiting : [])]
    .filter((job) => job.change.born > change.born)
    .sort((a, b) => a.change.born - b.change.born);
  const next = later.findIndex((job) => job.change.kind === 'create');
  return next < 0 ? later : later.slice(0, next);
}

/** What a retry of this change brings back: the creates that it lacks, or else itself, and their followers. */
export function retriedWith(job: Job, rows: Rows): Job[] {
  const blockers = blockersOf(job, rows);
  const firsts = blockers.length > 0 ? blockers : [job];
  return [...new Set(firsts.flatMap((first) => [first, ...followersOf(first, first.lanes[0])]))];
}

/** The changes that follow a record to another id. A failed create is of another record, and stays with its followers. */
export function renamedIn(lane: Lane): Job[] {
  const create = failedCreateOf(lane);
  const staying = new Set(create && [create, ...followersOf(create, lane)]);
  return [...lane.failed, ...lane.waiting].filter((job) => !staying.has(job));
}

/** A failed bulk action that may have been carried out must stay as it was sent. */
export function mayLoseRecord(change: Change): boolean {
  return !change.isInDoubt || change.state !== 'failed' || isCreateFailed(change);
}

/**
 * These changes, with the waiting ones that must go to the end of the queue with them. One retry brings a record's
 * changes back by way of several creates, and so in any order. Only what is behind one of these, or behind a create,
 * is moved: no tab can be sending those.
 */
export function inCallOrder(jobs: readonly Job[]): Job[] {
  const all = new Set(jobs);
  const firstBorn = new Map<Lane, number>();
  for (const { change, lanes } of jobs)
    for (const lane of lanes)
      firstBorn.set(lane, Math.min(change.born, firstBorn.get(lane) ?? Infinity));
  const addFrom = (lane: Lane, isFirst: (job: Job) => boolean): void => {
    const { waiting } = lane;
    const at = waiting.findIndex(isFirst);
    for (const job of at < 0 ? [] : waiting.slice(at))
      if (job.change.state === 'pending') all.add(job);
  };
  for (const [lane, born] of firstBorn)
    addFrom(lane, (job) => all.has(job) || (job.change.born > born && isRetriedAndWaits(job)));
  for (const job of all)
    if (job.change.state === 'pending' && job.lanes.length > 1)
      for (const lane of job.lanes) addFrom(lane, (each) => each === job);
  return [...all].sort((a, b) => a.change.born - b.change.born);
}

function isRetriedAndWaits(job: Job): boolean {
  const { order, born, waitsFor } = job.change;
  const isBehindCreate = ({ first }: Lane): boolean =>
    first !== job && first?.change.kind === 'create';
  return order !== born && (!!waitsFor || job.lanes.some(isBehindCreate));
}

/**
 * Whether a change that is next must go behind an earlier one of its record, which a tab has put back unsent without
 * having read this one. A change that the server has seen is in doubt, or has a new key for its retry.
 */
export function hasOvertaken({ change, lanes }: Job): boolean {
  const isEarlierAndUnsent = ({ change: other }: Job): boolean =>
    other.born < change.born && other.idempotencyKey === other.token && !other.isInDoubt;
  const mayHaveGone = change.isInDoubt || change.fixed;
  return !mayHaveGone && lanes.some(({ waiting }) => waiting.some(isEarlierAndUnsent));
}

/**
 * The changes that a success may outdate: the failed ones, and after a removal the actions that were retried while
 * it was on its way. A bulk action that may have been carried out must be sent as it was.
 */
export function outdatableIn(lane: Lane | undefined, success: Change): Job[] {
  if (!lane) return [];
  const waiting = success.edits.get(lane.id)?.kind === 'remove' ? lane.waiting : [];
  const actions = waiting.filter(
    ({ change }) => change.action && !(change.isInDoubt && change.edits.size > 1),
  );
  return [...lane.failed, ...actions];
}

/**
 * What is left of a failed change once a newer one has had its way: its input, less the fields that the
 * newer one sets, or `null` if it has nothing more to say of the record with this `id`. An action builds on the
 * row, and so replaces no value: it outdates, and is outdated, by removal alone.
 */
export function remainderOf(
  failed: Change,
  newer: Change,
  id: EntityId = failed.id,
): Row | undefined | null {
  if (isRepeat(failed, newer)) return null;
  if (newer.born < failed.born || newer.state === 'held') return failed.input;
  if (newer.edits.get(id)?.kind === 'remove') return null;
  if (failed.action || newer.action) return failed.input;
  if (failed.kind !== 'update') return newer.kind === 'create' ? null : failed.input;
  const entries = Object.entries(failed.input as Row);
  const kept = entries.filter(([field]) => !Object.hasOwn(newer.input as Row, field));
  if (kept.length === entries.length) return failed.input;
  return kept.length > 0 ? Object.fromEntries(kept) : null;
}

/**
 * What a create with another `input` means for the changes behind the failed one: a newer update of the fields that
 * the user has corrected. If one of them removes the record, this is another, and they all go.
 */
export function correctionOf(create: Change, input: Row, followers: readonly Job[]): Change {
  const corrected = Object.entries(input).filter(
    ([field, value]) => !isEqual(value, create.input?.[field]),
  );
  const isRemoved = followers.some(
    ({ change }) => change.kind === 'remove' && change.edits.size === 1,
  );
  const kind = isRemoved ? 'remove' : 'update';
  return changeOf(create, { kind, input: Object.fromEntries(corrected), born: Infinity });
}

/** A browser repeats a request by itself when its connection is reset, and the key may then be in use. */
export function mayHaveActed({ isInDoubt, kind, error }: Change): boolean {
  return isInDoubt || (kind === 'create' && statusOf(error) === 409);
}

/** Several tabs may put an unsent change back at once, and must agree on its key. */
export function keepsKey(change: Change): boolean {
  return mayHaveActed(change) || isUnsent(change);
}

/** Whether the server has refused a change because its record is not as the user saw it. */
export function isConflict({ kind, error }: Change): boolean {
  return (
    kind !== 'create' && !isUnsent({ error }) && [409, 412].includes(statusOf(error) as number)
  );
}

/** Whether both create the same item, as after a double click. Later changes then go with the first. */
function isRepeat(change: Change, first: Change | undefined): boolean {
  const areCreates = change.kind === 'create' && first?.kind === 'create';
  return areCreates && first.born < change.born && isEqual(change.input, first.input);
}
