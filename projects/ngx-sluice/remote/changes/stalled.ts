import { type Selector, selectFrom } from 'ngx-sluice';
import { ɵPARTS as PARTS } from 'ngx-sluice/internal';
import type { Parts } from '../parts';
import { DEFAULT_CONCURRENCY } from '../setup';
import type { Job } from './change';
import type { Lane } from './lane';
import type { Lanes } from './lanes';

type Queue = Omit<Parts, 'table'>;
type Stalled = ReadonlySet<Job>;

/** Always the same, so that no call is woken while all goes well. */
const NONE: Stalled = /* @__PURE__ */ new Set();

/** One for each queue, however many calls watch it. */
const selectors = /* @__PURE__ */ new WeakMap<Lanes, Selector<Stalled>>();

/**
 * The changes that are going nowhere for now: those that are being retried, are paused or held, and all that wait for
 * one of those. It reads only what every tab knows, and so not which change has a slot.
 */
export function stalledIn(own: Queue): Selector<Stalled> {
  const { setup, lanes, queue } = own;
  const known = selectors.get(lanes);
  if (known) return known;

  const parents = Object.values(setup.options.references ?? {}).flatMap(
    (parent): Parts | [] => Object(parent)[PARTS] ?? [],
  );
  const pauses = [own, ...parents].flatMap((each) => each.setup.options.outbox?.paused$ ?? []);
  const stalled$ = selectFrom(
    queue.selectors.queue$,
    ...parents.map(stalledIn),
    ...pauses,
    (_, ...values) => findStalled(own, values.slice(0, parents.length) as Stalled[]),
  );
  selectors.set(lanes, stalled$);
  return stalled$;
}

function findStalled({ setup, lanes, queue }: Queue, inParents: readonly Stalled[]): Stalled {
  const { concurrency = DEFAULT_CONCURRENCY, outbox } = setup.options;
  const waiting = [...lanes.jobs.values()].filter(({ change }) => change.state !== 'failed');
  const retried = waiting.filter(({ change }) => change.attemptError !== undefined);
  // A change keeps its slot between its attempts.
  if (outbox?.paused$.value || retried.length >= concurrency) return new Set(waiting);

  const stalled = new Set(retried);
  const dependants = new Map<Job, Job[]>();
  const link = (first: Job, next: Job): void =>
    void (dependants.get(first)?.push(next) ?? dependants.set(first, [next]));
  const seen = new Set<Lane>();
  for (const job of waiting) {
    if (job.change.state === 'held') stalled.add(job);
    for (const lane of job.lanes) {
      if (!seen.has(lane)) lane.waiting.reduce((first, next) => (link(first, next), next));
      seen.add(lane);
    }
    for (const [field, id] of job.change.waitsFor ?? []) {
      const parent = queue.references.parents.get(field);
      const create = parent?.createOf(id);
      if (create) link(create, job);
      // After a reset of its store, a parent's outbox is paused and shows no changes.
      else if ((parent?.outbox as typeof outbox)?.paused$.value) stalled.add(job);
    }
  }
  for (const create of dependants.keys())
    if (inParents.some((each) => each.has(create))) stalled.add(create);
  for (const job of stalled) for (const next of dependants.get(job) ?? []) stalled.add(next);
  return stalled.size > 0 ? stalled : NONE;
}
