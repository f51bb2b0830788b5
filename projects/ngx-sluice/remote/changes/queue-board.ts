import { type EffectStatus, type Selector, Store, type StoreOptions } from 'ngx-sluice';
import { entities, type Entities, type EntityId, selectEntity } from 'ngx-sluice/entities';
import type { Aliases } from '../table/aliases';
import { otherSpelling, type Row } from '../table/row';
import type { Change, QueuedChange } from './change';
import { ChangeList } from './change-list';
import type { ChangeQueue } from './change-queue';

type Listed = QueuedChange<Row, EntityId>;

interface Board {
  readonly status: EffectStatus;
  /** Of the records that are not idle, under their old ids too. */
  readonly statuses: Entities<{
    readonly id: EntityId;
    readonly recordId: EntityId;
    readonly status: EffectStatus;
  }>;
  readonly pause: { readonly error: unknown } | undefined;
  /** Rises at each change of the queue, whose list is made only when it is read. */
  readonly revision: number;
}

const IDLE: EffectStatus = { pending: 0, error: undefined };

/** The queue as selectors, and the ids that the server has replaced. */
export class QueueBoard {
  readonly status$: Selector<EffectStatus>;
  readonly queue$: Selector<readonly Listed[]>;
  readonly failed$: Selector<readonly Listed[]>;
  readonly #store: Store<Board>;
  readonly #statuses$: Selector<Board['statuses']>;
  readonly #listed = new WeakMap<Change, Listed>();
  readonly #all: ChangeList<Listed>;
  readonly #failed: ChangeList<Listed>;

  constructor(
    options: StoreOptions,
    private readonly queue: ChangeQueue,
    private readonly aliases: Aliases,
    private readonly commands: Record<'retry' | 'discard', (change: Change) => void>,
  ) {
    const store = (this.#store = new Store<Board>(
      { status: IDLE, statuses: entities(), pause: undefined, revision: 0 },
      options,
    ));
    this.#statuses$ = store.select('statuses');
    this.status$ = store.select('status', { equal: isSameStatus });
    this.#all = new ChangeList(queue.changes, (change) => this.#listedOf(change));
    this.#failed = new ChangeList(queue.changes, (change) =>
      change.state === 'failed' ? this.#listedOf(change) : undefined,
    );
    const revision$ = store.select('revision');
    this.queue$ = store.select(revision$, store.select('pause'), () => this.#all.read());
    this.failed$ = store.select(revision$, () => this.#failed.read());
  }

  statusOf(id: EntityId): Selector<EffectStatus> {
    const [own$, other$] = [id, otherSpelling(id)].map((each) =>
      selectEntity(this.#statuses$, each),
    );
    return this.#store.select(
      this.aliases.select(id),
      own$,
      other$,
      (recordId, ...entries) =>
        entries.find((entry) => entry?.recordId === recordId)?.status ?? IDLE,
      { equal: isSameStatus },
    );
  }

  touch(change: Change): void {
    this.#all.touch(change);
    this.#failed.touch(change);
  }

  setPause(pause: Board['pause']): void {
    this.#all.touchAll();
    this.#store.patchState({ pause });
  }

  /** Throws inside an updater or a projector, as every write does. */
  assertWritable(): void {
    this.#store.setState((board) => board);
  }

  publish(touched: Iterable<EntityId>): void {
    const { queue } = this;
    const board = this.#store.snapshot;
    let { statuses } = board;
    for (const touchedId of touched) {
      const recordId = this.aliases.serverIdOf(touchedId);
      const record = queue.recordOf(recordId);
      const status = { pending: record?.size ?? 0, error: record?.failure?.error };
      const oldId = this.aliases.temporaryIds.get(recordId);
      const ids = oldId === undefined ? [recordId] : [recordId, oldId];
      if (isSameStatus(status, IDLE)) statuses = statuses.remove(ids);
      else statuses = statuses.upsert(ids.map((id) => ({ id, recordId, status })));
    }
    const status = { pending: queue.pendingCount, error: queue.failure?.error };
    this.#store.setState({ ...board, status, statuses, revision: board.revision + 1 });
  }

  clear(): void {
    this.#store.patchState({ statuses: entities(), pause: undefined });
  }

  #listedOf(change: Change): Listed {
    const { pause } = this.#store.snapshot;
    const { kind, id, input, attemptError } = change;
    const isPaused = change.state === 'held' || (change.state === 'pending' && pause);
    const state = isPaused ? 'paused' : change.state;
    const error = change.state === 'pending' ? pause?.error : change.error;
    const known = this.#listed.get(change);
    const isSame = known?.state === state && known.id === id && known.input === input;
    if (isSame && known.error === error && known.attemptError === attemptError) return known;
    const retry = (): void => this.commands.retry(change);
    const discard = (): void => this.commands.discard(change);
    const listed = { kind, id, input, state, error, attemptError, retry, discard } as Listed;
    this.#listed.set(change, listed);
    return listed;
  }
}

function isSameStatus(a: EffectStatus, b: EffectStatus): boolean {
  return a.pending === b.pending && Object.is(a.error, b.error);
}
