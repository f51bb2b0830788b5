import { Injector } from '@angular/core';
import { type EffectStatus, type Selector, Store } from 'ngx-sluice';
import { entities, type Entities, type EntityId, selectEntity } from 'ngx-sluice/entities';
import { otherSpelling, type Row, type Rows } from '../rows/row';
import type { Change, QueuedChange } from './change';
import { ChangeList } from './change-list';
import type { ChangeQueue } from './change-queue';

type Listed = QueuedChange<Row, EntityId>;

interface Board {
  readonly status: EffectStatus;
  /** Of the records that are not idle, under their old ids too. */
  readonly statuses: Entities<{ readonly id: EntityId; readonly status: EffectStatus }>;
  readonly renamed: Entities<{ readonly id: EntityId; readonly newId: EntityId }>;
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
  readonly #renamed$: Selector<Board['renamed']>;
  readonly #oldIds = new Map<EntityId, EntityId>();
  readonly #listed = new WeakMap<Change, Listed>();
  readonly #all: ChangeList<Listed>;
  readonly #failed: ChangeList<Listed>;

  constructor(
    name: string,
    private readonly queue: ChangeQueue,
    private readonly rows: { readonly confirmed: () => Rows; readonly shown$: Selector<Rows> },
    private readonly commands: Record<'retry' | 'discard', (change: Change) => void>,
  ) {
    // An empty injector hides this store from store observers such as DevTools.
    const injector = Injector.create({ providers: [] });
    const store = (this.#store = new Store<Board>(
      { status: IDLE, statuses: entities(), renamed: entities(), pause: undefined, revision: 0 },
      { name, injector, freeze: false },
    ));
    this.#statuses$ = store.select('statuses');
    this.#renamed$ = store.select('renamed');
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
      own$,
      other$,
      (own, other) => (own ?? (this.spellingOf(id) === id ? undefined : other))?.status ?? IDLE,
      { equal: isSameStatus },
    );
  }

  idOf(id: EntityId): Selector<EntityId> {
    const other = otherSpelling(id);
    return this.#store.select(
      selectEntity(this.#renamed$, id),
      selectEntity(this.#renamed$, other),
      selectEntity(this.rows.shown$, other),
      () => this.currentId(id),
    );
  }

  /** The id of the record that this one means, which may be its server's, or be spelled another way. */
  currentId(id: EntityId): EntityId {
    return this.#newIdOf(this.spellingOf(id));
  }

  /** `7` for `'7'`, and the reverse, if only that is known. */
  spellingOf(id: EntityId): EntityId {
    const other = otherSpelling(id);
    const isKnown = (each: EntityId): boolean =>
      this.rows.confirmed().has(each) ||
      !!this.queue.recordOf(each) ||
      this.#newIdOf(each) !== each;
    return other === id || isKnown(id) || !isKnown(other) ? id : other;
  }

  touch(change: Change): void {
    this.#all.touch(change);
    this.#failed.touch(change);
  }

  rename(id: EntityId, newId: EntityId): void {
    this.reclaim(newId);
    this.#oldIds.set(newId, id);
    this.#store.patchState(({ renamed }) => ({ renamed: renamed.upsert({ id, newId }) }));
  }

  /** The id is that of a record of its own, whatever it once stood for. */
  reclaim(id: EntityId): void {
    const newId = this.#newIdOf(id);
    if (Object.is(newId, id)) return;
    this.#oldIds.delete(newId);
    this.#store.patchState(({ renamed, statuses }) => ({
      renamed: renamed.remove(id),
      statuses: statuses.remove(id),
    }));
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
      const recordId = this.#newIdOf(touchedId);
      const record = queue.recordOf(recordId);
      const status = { pending: record?.size ?? 0, error: record?.failure?.error };
      const oldId = this.#oldIds.get(recordId);
      const ids = oldId === undefined ? [recordId] : [recordId, oldId];
      if (isSameStatus(status, IDLE)) statuses = statuses.remove(ids);
      else statuses = statuses.upsert(ids.map((id) => ({ id, status })));
    }
    const status = { pending: queue.pendingCount, error: queue.failure?.error };
    this.#store.setState({ ...board, status, statuses, revision: board.revision + 1 });
  }

  clear(): void {
    this.#oldIds.clear();
    this.#store.patchState({ statuses: entities(), renamed: entities(), pause: undefined });
  }

  destroy(): void {
    this.#store.destroy();
  }

  #newIdOf(id: EntityId): EntityId {
    return this.#store.snapshot.renamed.get(id)?.newId ?? id;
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
