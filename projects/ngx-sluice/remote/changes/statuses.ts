import type { EffectStatus, Selector, Store } from 'ngx-sluice';
import type { EntityId } from 'ngx-sluice/entities';
import { ɵfoldText as foldText } from 'ngx-sluice/internal';
import type { QueuedChange } from '../remote-call';
import type { Setup } from '../setup';
import type { Aliases } from '../table/aliases';
import type { Row } from '../table/row';
import type { Job } from './change';
import { createChangeList } from './change-list';
import type { Lanes } from './lanes';

type Listed = QueuedChange<Row, EntityId>;
type Pause = { readonly error: unknown } | undefined;

/** The queue as selectors. */
export interface Statuses {
  readonly selectors: {
    readonly status$: Selector<EffectStatus>;
    readonly queue$: Selector<readonly Listed[]>;
    readonly failed$: Selector<readonly Listed[]>;
    statusOf(id: EntityId): Selector<EffectStatus>;
    idOf(id: EntityId): Selector<EntityId>;
  };
  /** The change has come, gone or been altered. */
  touch(job: Job): void;
  /** Shows the waiting changes as paused by this error, or as pending again. */
  setPause(pause: Pause): void;
  publish(touched: Iterable<EntityId>): void;
}

/** Records are spread over this many stores, so that a change wakes few of their selectors, and none is kept for an id. */
const BUCKETS = 251;

/** The selectors read the lanes. Their stores hold nothing, and get a new state to say that those have changed. */
export function createStatuses(
  { handle, key, newStore }: Setup,
  lanes: Lanes,
  aliases: Aliases,
  commandsOf: (job: Job) => Pick<Listed, 'retry' | 'discard'>,
): Statuses {
  const store = newStore();
  const buckets: (Store<object> | undefined)[] = [];
  const listed = new WeakMap<Job, Listed>();
  const lists = [
    listedOf,
    (job: Job) => (job.change.state === 'failed' ? listedOf(job) : undefined),
  ].map((itemOf) => createChangeList(lanes.jobs, itemOf));
  const [queue$, failed$] = lists.map(({ read }) => store.select(read, { equal: haveSameItems }));
  const storeOf = (id: EntityId): Store<object> => (buckets[bucketOf(id)] ??= newStore());
  const byFields = { equal: haveSameFields };
  let pause: Pause;

  function listedOf(job: Job): Listed {
    const { token, kind, id, input, action, attemptError, state, error } = job.change;
    const isPending = state === 'pending';
    const fields = {
      ...{ key: token, kind, id, input, attemptError },
      ...(action && { action }),
      state: state === 'held' || (isPending && pause) ? 'paused' : state,
      error: isPending ? pause?.error : error,
    };
    const last = listed.get(job);
    if (!last || !haveSameFields(fields, last))
      listed.set(job, { ...fields, ...commandsOf(job) } as Listed);
    return listed.get(job) as Listed;
  }

  function touch(job?: Job): void {
    for (const list of lists) list.touch(job);
  }

  return {
    selectors: {
      queue$,
      failed$,
      status$: store.select(() => statusIn(lanes), byFields),
      statusOf: (id) =>
        storeOf(id).select(() => statusIn(lanes.get(aliases.resolve(id))), byFields),
      // A row may come that spells the id another way.
      idOf: (id) =>
        store.select(storeOf(id).state$, handle.store.select(key), () => aliases.resolve(id)),
    },
    touch,
    setPause(next) {
      pause = next;
      touch();
    },
    publish(touched) {
      store.setState({});
      if (buckets.length === 0) return;
      for (const id of touched)
        for (const each of [id, aliases.temporaryIds.get(id) ?? id])
          buckets[bucketOf(each)]?.setState({});
    },
  };
}

function statusIn(changes: Pick<Lanes, 'size' | 'failure'> | undefined): EffectStatus {
  return { pending: changes?.size ?? 0, error: changes?.failure?.change.error };
}

/** Both spellings of an id have the same. */
function bucketOf(id: EntityId): number {
  return (foldText(`${id}`) >>> 0) % BUCKETS;
}

function haveSameFields(a: object, b: object): boolean {
  for (const field in a) if (!Object.is((a as Row)[field], (b as Row)[field])) return false;
  return true;
}

function haveSameItems(a: readonly Listed[], b: readonly Listed[]): boolean {
  return a === b || (a.length === b.length && a.every((item, at) => item === b[at]));
}
