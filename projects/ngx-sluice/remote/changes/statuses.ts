import { type EffectStatus, type Selector, Store, type StoreOptions } from 'ngx-sluice';
import { entities, type Entities, type EntityId, selectEntity } from 'ngx-sluice/entities';
import type { QueuedChange } from '../remote-call';
import type { Aliases } from '../table/aliases';
import { otherSpelling, type Row } from '../table/row';
import type { Job } from './change';
import { ChangeList } from './change-list';
import type { Lanes } from './lanes';

type Listed = QueuedChange<Row, EntityId>;
type Pause = { readonly error: unknown } | undefined;

interface State {
  readonly status: EffectStatus;
  /** Of the records that are not idle, under their temporary ids too. */
  readonly records: Entities<{
    readonly id: EntityId;
    readonly recordId: EntityId;
    readonly status: EffectStatus;
  }>;
}

const IDLE: EffectStatus = { pending: 0, error: undefined };
const BY_FIELDS = { equal: haveSameFields };

/** The queue as selectors. */
export class Statuses {
  readonly status$: Selector<EffectStatus>;
  readonly queue$: Selector<readonly Listed[]>;
  readonly failed$: Selector<readonly Listed[]>;
  readonly #store: Store<State>;
  readonly #lists: ChangeList<Listed>[];
  readonly #listed = new WeakMap<Job, Listed>();
  #pause: Pause;
  #isTouched = false;

  constructor(
    options: StoreOptions,
    private readonly lanes: Lanes,
    private readonly aliases: Aliases,
    private readonly commands: Record<'retry' | 'discard', (job: Job) => void>,
  ) {
    const store = (this.#store = new Store<State>({ status: IDLE, records: entities() }, options));
    this.#lists = [
      new ChangeList(lanes.jobs, (job) => this.#listedOf(job)),
      new ChangeList(lanes.jobs, (job) =>
        job.change.state === 'failed' ? this.#listedOf(job) : undefined,
      ),
    ];
    this.status$ = store.select('status', BY_FIELDS);
    // The lists are made only when they are read. Each `publish` makes a new state.
    [this.queue$, this.failed$] = this.#lists.map((list) =>
      store.select(() => list.read(), {
        equal: (a, b) =>
          a === b || (a.length === b.length && a.every((item, at) => item === b[at])),
      }),
    );
  }

  statusOf(id: EntityId): Selector<EffectStatus> {
    const records$ = this.#store.select('records');
    return this.#store.select(
      this.aliases.select(id),
      selectEntity(records$, id),
      selectEntity(records$, otherSpelling(id)),
      (recordId, ...entries) =>
        entries.find((entry) => entry?.recordId === recordId)?.status ?? IDLE,
      BY_FIELDS,
    );
  }

  /** The change has come, gone or been altered. With no `job`, all have. */
  touch(job?: Job): void {
    this.#isTouched = true;
    for (const list of this.#lists) list.touch(job);
  }

  /** Shows the waiting changes as paused by this error, or as pending again. */
  setPause(pause: Pause): void {
    this.#pause = pause;
    this.touch();
  }

  /** Throws inside an updater or a projector, as every write does. */
  assertWritable(): void {
    this.#store.setState((state) => state);
  }

  publish(touched: Iterable<EntityId>): void {
    const { lanes, aliases } = this;
    if (!this.#isTouched) return;
    this.#isTouched = false;
    let { records } = this.#store.snapshot;
    for (const touchedId of touched) {
      const recordId = aliases.serverIdOf(touchedId);
      const lane = lanes.get(recordId);
      const status = { pending: lane?.size ?? 0, error: lane?.failure?.change.error };
      const ids = new Set([recordId, touchedId, aliases.temporaryIds.get(recordId) ?? recordId]);
      if (haveSameFields(status, IDLE)) records = records.remove(ids);
      else records = records.upsert([...ids].map((id) => ({ id, recordId, status })));
    }
    const status = { pending: lanes.pendingCount, error: lanes.failure?.change.error };
    this.#store.setState({ status, records });
  }

  #listedOf(job: Job): Listed {
    const { kind, id, input, attemptError, state, error } = job.change;
    const isPending = state === 'pending';
    const fields = {
      ...{ kind, id, input, attemptError },
      state: state === 'held' || (isPending && this.#pause) ? 'paused' : state,
      error: isPending ? this.#pause?.error : error,
    };
    const last = this.#listed.get(job);
    if (last && haveSameFields(fields, last)) return last;
    const retry = (): void => this.commands.retry(job);
    const discard = (): void => this.commands.discard(job);
    const listed = { ...fields, retry, discard } as Listed;
    this.#listed.set(job, listed);
    return listed;
  }
}

function haveSameFields(a: object, b: object): boolean {
  for (const field in a) if (!Object.is((a as Row)[field], (b as Row)[field])) return false;
  return true;
}
