import { untracked } from '@angular/core';
import { batch } from 'ngx-sluice';
import type { EntityId } from 'ngx-sluice/entities';
import {
  ɵATTACH as ATTACH,
  type ɵAttachable as Attachable,
  type ɵChange as ChangeData,
  ɵisEqual as isEqual,
  ɵisInDoubt as isInDoubt,
  type ɵOutboxEvent as OutboxEvent,
  type ɵQueueEvent as QueueEvent,
  ɵisId as isId,
} from 'ngx-sluice/internal';
import { defer, type Subscription } from 'rxjs';
import { createAttempt } from '../http/attempt';
import type { Loads } from '../reads/loads';
import type { Intent, RemoteCall } from '../remote-call';
import { DEFAULT_CONCURRENCY, type Observer, type Setup } from '../setup';
import type { Row } from '../table/row';
import type { Table } from '../table/table';
import { createBases } from './bases';
import {
  type Change,
  changeOf,
  type Ending,
  type Job,
  newKey,
  settleAfter,
  successesOf,
  withIds,
} from './change';
import { createFailed, idInUse, isCreateFailed, queueIsFull, unknownAction } from './errors';
import {
  blockersOf,
  correctionOf,
  duplicatesIn,
  followersOf,
  hasOvertaken,
  inCallOrder,
  isConflict,
  isStranded,
  keepsKey,
  mayHaveActed,
  mayLoseRecord,
  outdatableIn,
  refusedCreateOf,
  remainderOf,
  renamedIn,
  retriedWith,
} from './failed-changes';
import type { Lanes } from './lanes';
import { createReferences, type References } from './references';
import { createScheduler } from './scheduler';
import { createStatuses, type Statuses } from './statuses';

const MAX_PENDING = 100_000;

/** For `untilQueued`: each call's change, by the call's `stored`, which actions and values pass on as it is. */
export const changesOfCalls = /* @__PURE__ */ new WeakMap<
  object,
  [Job, Setup, Lanes, ChangeQueue]
>();

/** Above any place that an outbox's database gives out, so a change waits there until it has one. */
const FIRST_ORDER = 2 ** 50;

const CANCELLED: Ending = { status: 'cancelled' };

/**
 * The life of a collection's changes. Nothing else alters one. Each event is one step: the lanes and the
 * table change, rows and statuses are published together, users' callbacks run, and what can go is sent.
 */
export interface ChangeQueue extends Pick<Statuses, 'selectors'> {
  readonly references: References;
  /** An action's outcome has a list of rows. With a `refusal`, the change fails unsent. */
  submit<Value = Row>(intent: Submission, refusal?: Refusal): RemoteCall<Value>;
  /** Lets changes go on that were held. */
  release(held: readonly Job[]): void;
  step(work: () => void): void;
  /** Moves a record's changes to another id. A failed create is of another record, and stays with its followers. */
  rename(id: EntityId, newId: EntityId): void;
}

type Submission = Intent<Row, EntityId> & Pick<ChangeData, 'waitsFor'>;
type Refusal = { readonly error: unknown } | undefined;

export function createChangeQueue(
  setup: Setup,
  lanes: Lanes,
  table: Table,
  loads: Pick<Loads, 'query' | 'reload'> & Partial<Pick<Observer, 'opened'>>,
): ChangeQueue {
  const { handle, name, label, idKey, options } = setup;
  const { concurrency = DEFAULT_CONCURRENCY, onError = handle.reportError } = options;
  const { aliases, tick } = table;
  const { isQueued } = lanes;
  const attempt = createAttempt(setup);
  const bases = createBases(setup, lanes, table);
  const references = createReferences(setup, lanes, table, {
    step,
    move,
    discard,
    retry: (job, isOwn) => step(() => retry(job, isOwn)),
    offer: (job) => scheduler.offer(job),
    catchUp: () => outbox?.catchUp(),
    fail(job, error, isInEveryTab) {
      isEcho = isInEveryTab;
      fail(job, error);
      isEcho = false;
    },
  });
  const statuses = createStatuses(setup, lanes, aliases, (job) => ({
    retry: () => batch(() => retryWithParents(job)),
    discard: () => step(() => discard(job)),
  }));
  const scheduler = createScheduler(
    lanes,
    concurrency,
    ({ change }) => outbox?.canSend(change) ?? true,
    prepare,
    send,
  );
  const outbox = (options.outbox as Attachable<unknown> | undefined)?.[ATTACH](handle, {
    concurrency,
    idKey,
    parents: references.outboxes,
    dispatch,
  });
  const { asParent } = references;
  asParent.restoring = outbox && options.outbox?.ready.then(() => (asParent.restoring = undefined));
  /** Users' code, kept for when the step's bookkeeping is done. */
  const callbacks: (() => void)[] = [];
  /** The failed changes that may have nothing left to fail for. */
  const suspects = new Set<Job>();
  let lastOrder = FIRST_ORDER;
  let isInStep = false;
  let isEcho = false;
  /** How the rows are to be loaded again: at once, or when the queue has drained. */
  let reload: 'now' | 'due' | undefined;

  const notify = (event: QueueEvent): Promise<boolean> | undefined => outbox?.notify(event, isEcho);
  const jobOf = (data: ChangeData, fields?: Partial<ChangeData>): Job => ({
    change: changeOf(data, fields),
    lanes: [],
    sentAt: tick(),
    firstSentAt: 0,
  });

  function step(work: () => void): void {
    if (isInStep) return work();
    untracked(() => {
      batch(() => {
        // Inside an updater or a projector this throws, as every write does, before anything has changed.
        statuses.publish([]);
        isInStep = true;
        try {
          work();
          if (suspects.size > 0) retryStranded();
        } finally {
          isInStep = isEcho = false;
          publish();
        }
        for (const callback of callbacks.splice(0)) {
          try {
            callback();
          } catch (error) {
            handle.reportError(error);
          }
        }
      });
      scheduler.advance();
    });
  }

  function publish(): void {
    const touched = lanes.takeTouched();
    const isUrgent = reload === 'now';
    table.refresh(touched);
    statuses.publish(touched);
    for (const job of new Set(Array.from(touched, (id) => lanes.get(id)?.first)))
      scheduler.offer(job);
    if (references.hasWork()) callbacks.unshift(references.work);
    if (!reload || (!isUrgent && lanes.size > 0)) return;
    reload = undefined;
    setup.observer?.missed();
    callbacks.push(() => loads.reload(isUrgent));
  }

  function submit(intent: Submission, settle: Job['settle'], given: Refusal): Job {
    const refusal = refusalOf() ?? given;
    const { kind, action } = intent;
    const id = kind === 'create' ? aliases.spell(intent.id) : aliases.resolve(intent.id);
    const refused = kind === 'create' && !refusal && refusedCreateOf(lanes.get(id));
    if (refused) return correct(refused, intent.input, settle);

    const [token, order] = [newKey(), ++lastOrder];
    const job = add(
      Object.assign({}, intent, {
        token,
        idempotencyKey: token,
        order,
        born: order,
        state: 'pending' as const,
        isUnseen: kind === 'remove' && !table.hasShown(id),
        base: kind === 'create' || action?.ids[1] !== undefined ? undefined : bases.at(id, token),
      }),
      true,
    );
    job.firstSentAt = job.sentAt;
    job.query = loads.query();
    job.isOwn = true;
    job.settle = settle;
    if (refusal) fail(job, refusal.error);
    else job.stored = notify({ type: 'queued', change: job.change });
    failIfBlocked(job);
    return job;
  }

  /** Retries a failed create with another item. What the user has corrected outdates the edits behind it. */
  function correct(job: Job, given: Row, settle: Job['settle']): Job {
    const { change } = job;
    const fields = { input: given, ...references.resolved({ ...change, input: given }) };
    const followers = followersOf(job, job.lanes[0]);
    const correction = correctionOf(change, fields.input as Row, followers);
    for (const follower of followers) trim(follower, correction, change.id);
    move(job, { ...fields, ...(!mayHaveActed(change) && { idempotencyKey: newKey() }) });
    job.query = loads.query();
    job.settle = settle;
    retry(job, true);
    return job;
  }

  /** Whether a change that is next can go. An action's fields are fixed here. */
  function prepare(job: Job): boolean {
    // The tab that stored or retried it may not have known of an earlier change, or of a create's failure.
    if (outbox && (hasOvertaken(job) || blockersOf(job, table.rows).length > 0)) {
      step(() => {
        // All at once, so that no crash finds some of the record's changes moved past the others.
        if (hasOvertaken(job)) for (const each of inCallOrder([job])) requeue(each, true);
        else failIfBlocked(job);
      });
      return false;
    }
    if (!references.mayGo(job)) return false;
    // Another tab may have stored it just before the last answer.
    if (outbox && job.base?.step !== job.change.base?.step) step(() => storeBases([job.change.id]));
    if (!job.change.action || job.change.fixed) return true;
    step(() => {
      try {
        update(job, setup.actions?.fix(job));
      } catch (error) {
        fail(job, error);
      }
    });
    return true;
  }

  function send(job: Job, request: Subscription): void {
    const whileOpen = (work: () => void): void => void (job.request === request && step(work));
    job.sentAt = tick();
    if (!job.change.isInDoubt) job.firstSentAt = job.sentAt;
    const attempt$ = defer(() =>
      attempt(job.change, bases.of(job), {
        wasThere: () =>
          !job.change.isUnseen || job.change.isInDoubt || table.hasShown(job.change.id),
        failed: (error, isRepeated) =>
          whileOpen(() =>
            update(job, {
              isInDoubt: job.change.isInDoubt || isInDoubt(error),
              ...(isRepeated && { attemptError: error }),
            }),
          ),
      }),
    );
    request.add(
      (outbox?.send(job.change, attempt$) ?? attempt$).subscribe({
        next: (record) => whileOpen(() => confirm(job, record)),
        error: (error: unknown) => whileOpen(() => fail(job, error)),
        // An outbox gives the slot back. Without one, a mock store has swallowed the attempt.
        complete: () => whileOpen(() => (outbox ? stop(job) : swallow(job))),
      }),
    );
  }

  /** What waits for a swallowed create goes on, to be swallowed too. */
  function swallow(job: Job): void {
    drop(job, { status: 'empty' });
    if (job.change.kind === 'create') references.created(job.change.id);
  }

  function idIn(answer: unknown, id: EntityId): EntityId {
    const given: unknown = Object(answer)[idKey];
    return isId(given) && `${given}` !== `${id}` ? aliases.spell(given) : id;
  }

  function confirm(job: Job, answer: unknown): void {
    const { change } = job;
    const { kind, id, action } = change;
    const newId = kind === 'create' ? idIn(answer, id) : id;
    const firstSentAt = change.isInDoubt ? job.firstSentAt : undefined;
    const successes = successesOf(change, answer, { idKey, newId, firstSentAt });
    const record = action ? answer : successes[0].record;
    // Only the server knows what has followed a replayed answer, or whether a new row fits a later query.
    if (change.isInDoubt || (kind === 'create' && !isEqual(job.query, loads.query())))
      reload ??= 'due';

    const saved = notify({ type: 'succeeded', change, record, newId });
    remove(job);
    const ids = action?.ids ?? [newId];
    for (const each of action ? ids : [id, newId])
      for (const older of outdatableIn(lanes.get(each), change)) trim(older, change, each);
    if (newId !== id) replaceId(id, newId);
    else if (kind === 'create') references.created(id);
    const token = isEcho ? undefined : change.token;
    table.accept(`${label}.${action?.name ?? kind}`, { successes, token }, job.sentAt);
    successes.forEach((success, at) => {
      for (const [other, base] of setup.actions?.overwritersAfter(success) ?? [])
        move(other, { base });
      bases.advance(job, ids[at], success);
    });
    storeBases(ids);
    if (action)
      setup.observer?.missed(successes.flatMap((each) => (each.record ? [] : each.edit.id)));
    const rows = ids.map((each) => table.rows.get(each));
    settleAfter(saved, job, {
      status: 'done',
      value: action ? rows.filter((row) => !!row) : rows[0],
    });
    if (kind === 'create')
      for (const failed of lanes.get(newId)?.failed ?? []) suspects.add(failed);
  }

  /**
   * A tab may have failed a change behind a create, not knowing that another was retrying that. The sender puts
   * it back, before it sends any of the later ones.
   */
  function retryStranded(): void {
    const stranded: Job[] = [];
    for (const job of suspects) {
      const isDue = isQueued(job) && isStranded(job, references.hasCreated);
      if (isDue && outbox?.canSend(job.change) === false) continue;
      suspects.delete(job);
      if (isDue) stranded.push(job);
    }
    requeueAll(stranded, true);
  }

  /** An outbox needs each base as it is now in one change that has it. */
  function storeBases(ids: Iterable<EntityId>): void {
    if (outbox) for (const [job, base] of bases.outdatedIn(ids)) update(job, { base });
  }

  /** The statuses show this failure, and not those that follow from it. */
  function fail(job: Job, error: unknown): void {
    const lane = job.lanes[0];
    const followers = followersOf(job, lane, true);
    failAlone(job, error);
    for (const follower of followers)
      if (follower.change.state === 'pending')
        failAlone(follower, createFailed(name, follower, job));
    lanes.failure = lane.failure = job;
    if (!isConflict(job.change)) return;
    // The user is to see what the server has, and a retry to build on that.
    const { id, edits } = job.change;
    setup.observer?.missed(edits.keys());
    callbacks.push(() => (edits.size === 1 && setup.observer?.conflicted(id)) || loads.reload());
  }

  function failAlone(job: Job, error: unknown): void {
    const isReported = job.isOwn || !outbox;
    job.isOwn = false;
    stop(job);
    move(job, { state: 'failed', error, attemptError: undefined, fixed: undefined });
    if (isReported) report(job.change);
    if (job.change.isInDoubt) setup.observer?.missed(job.change.edits.keys());
    settleAfter(notify({ type: 'failed', change: job.change, isReported }), job, {
      status: 'failed',
      error,
    });
  }

  function failIfBlocked(job: Job): void {
    const [create] = job.change.state === 'pending' ? blockersOf(job, table.rows) : [];
    if (create) failAlone(job, createFailed(name, job, create));
    if (job.change.kind === 'create')
      for (const each of duplicatesIn(job.lanes[0])) fail(each, idInUse(name, each));
  }

  /** The user's retry begins with the creates that the change waits for, in any collection. */
  function retryWithParents(job: Job): void {
    if (!isQueued(job) || job.change.state !== 'failed') return;
    references.retryParents([job, ...blockersOf(job, table.rows)]);
    step(() => retry(job, true));
  }

  function retry(job: Job, isOwn: boolean): void {
    const refusal = refusalOf();
    if (!isQueued(job) || job.change.state !== 'failed') return;
    job.isOwn = isOwn;
    if (refusal) failAlone(job, refusal.error);
    else requeueAll(retriedWith(job, table.rows), isOwn);
  }

  function requeueAll(all: Job[], isOwn: boolean): void {
    // A newer value that is still pending would otherwise be overwritten by an older one. An action sets none.
    // A create stays for the changes that need it, which another tab may have put back.
    for (const failed of all)
      for (const { id, waiting } of failed.change.action ? [] : failed.lanes)
        for (const newer of waiting)
          if (!blockersOf(newer, table.rows).includes(failed)) trim(failed, newer.change, id);
    for (const each of inCallOrder(all.filter(isQueued))) requeue(each, isOwn);
    for (const { change } of all) if (change.kind === 'create') aliases.release(change.id);
    for (const each of all) if (isQueued(each)) failIfBlocked(each);
  }

  function requeue(job: Job, isOwn: boolean): void {
    const { change } = job;
    const hasFailed = change.state === 'failed';
    const idempotencyKey = !hasFailed || keepsKey(change) ? change.idempotencyKey : newKey();
    const isRebased = change.base && isConflict(change) && table.rows.has(change.id);
    const base = isRebased ? bases.at(change.id, newKey()) : bases.now(job);
    move(job, { state: 'pending', error: undefined, order: ++lastOrder, idempotencyKey, base });
    job.sentAt = tick();
    if (hasFailed) job.isOwn = isOwn;
    job.stored = notify({ type: 'queued', change: job.change });
  }

  function discard(job: Job): void {
    if (!isQueued(job)) return;
    const { id, kind } = job.change;
    const followers = table.rows.has(id) ? [] : followersOf(job, job.lanes[0], true);
    drop(job);
    for (const follower of followers) dropRecord(follower, id);
    if (kind === 'create') references.discarded(id);
  }

  /** Takes from a failed change what a newer one has outdated of the record with this id. */
  function trim(failed: Job, newer: Change, id: EntityId): void {
    if (!isQueued(failed)) return;
    const input = remainderOf(failed.change, newer, id);
    if (input === null) dropRecord(failed, id);
    // Under its old key, a server would take it for the request that it has seen.
    else if (input !== failed.change.input)
      update(failed, { input, idempotencyKey: newKey(), isInDoubt: false });
  }

  /** A bulk action stays for its other records. */
  function dropRecord(job: Job, id: EntityId): void {
    const idFor = (each: EntityId): EntityId | undefined => (each === id ? undefined : each);
    if (job.change.edits.size === 1) drop(job);
    else if (mayLoseRecord(job.change)) move(job, withIds(job.change, idFor));
  }

  function dispatch(events: Iterable<OutboxEvent>): void {
    step(() => {
      isEcho = true;
      for (const event of events)
        take(event, 'change' in event ? lanes.jobs.get(event.change.token) : undefined);
      isEcho = false;
    });
  }

  function take(event: OutboxEvent, job: Job | undefined): void {
    switch (event.type) {
      case 'found':
        return failIfBlocked(add(event.change, false));
      case 'altered':
        if (job) update(job, event.fields);
        // With a new place, it is a new offer.
        return scheduler.offer(job);
      case 'rewritten':
        return job && rewrite(job, event.fields);
      case 'succeeded': {
        // This tab may hear of the success before it has read the change, or be unable to read the record.
        const { change, record, newId } = event;
        const done = job ?? jobOf(change, change.action && withIds(change, aliases.resolve));
        return confirm(done, record ?? (newId !== change.id && { [idKey]: newId }));
      }
      case 'dropped':
        return job && drop(job);
      case 'unreported':
        return report(event.change);
      case 'renamed':
        if (event.id !== event.newId) return replaceId(event.id, event.newId);
        references.created(event.id);
        return void (event.isKept || table.sweptAt || table.markUnseen(event.id));
      case 'paused':
        return statuses.setPause(event.pause);
      case 'cleared':
        return clear();
      case 'opened':
        // A remote value has no queries, and its load hears this in their place.
        return (setup.observer ?? loads).opened?.(event.isNewOwner);
      case 'missed':
        reload = 'now';
    }
  }

  function rewrite(job: Job, fields: Partial<ChangeData>): void {
    const isInDoubt =
      fields.isInDoubt || (!!job.request && fields.idempotencyKey === job.change.idempotencyKey);
    stop(job);
    if (job.change.state === 'pending' && fields.state === 'failed') fail(job, fields.error);
    const ids = fields.action && withIds({ ...job.change, ...fields }, aliases.resolve);
    move(job, { ...fields, ...ids, isInDoubt });
  }

  function replaceId(id: EntityId, newId: EntityId): void {
    // An id that a confirmed row has is no temporary one, and stays that row's.
    if (table.rows.has(id)) return;
    aliases.add(id, newId);
    references.created(id);
    rename(id, newId);
  }

  function rename(id: EntityId, newId: EntityId): void {
    const lane = lanes.get(id);
    if (!lane) return;
    const { failure } = lanes;
    const idFor = (each: EntityId): EntityId => (each === id ? newId : each);
    for (const job of renamedIn(lane)) move(job, withIds(job.change, idFor));
    lanes.failure = failure;
  }

  function leave(type: 'reset' | 'ended'): void {
    step(() => {
      void notify({ type });
      clear();
    });
    table.clear();
  }

  /** Each open call is told whether its change stays in the outbox. */
  function clear(): void {
    for (const job of lanes.jobs.values()) {
      const { settle, stored = false } = job;
      remove(job);
      if (settle)
        void Promise.resolve(stored).then((isStored) =>
          settle(isStored ? { status: 'queued' } : CANCELLED),
        );
    }
    aliases.clear();
    bases.clear();
    references.clear();
    statuses.setPause((reload = undefined));
  }

  function add(data: ChangeData, isNew: boolean): Job {
    if (data.kind === 'create') aliases.release(aliases.spell(data.id));
    const job = jobOf(data, withIds(data, aliases.resolve));
    enter(job, references.resolved(job.change, isNew));
    return job;
  }

  function enter(job: Job, fields: Partial<ChangeData> | undefined): void {
    update(job, fields);
    const { action, state } = job.change;
    if (action && state === 'pending' && !setup.actions?.has(action)) {
      update(job, { state: 'held', error: unknownAction(name, job) });
      callbacks.push(() => handle.reportError(job.change.error));
    }
    if (isCreateFailed(job.change)) suspects.add(job);
    lanes.add(job);
    references.add(job);
  }

  /** For a new version of a change that stands where the last did, and shows the same. */
  function update(job: Job, fields?: Partial<ChangeData>): void {
    if (fields) job.change = changeOf(job.change, fields);
    bases.adopt(job);
    statuses.touch(job);
    void notify({ type: 'altered', change: job.change });
  }

  /** For a new version that may stand elsewhere, or show something else. */
  function move(job: Job, fields: Partial<ChangeData>): void {
    lanes.remove(job);
    references.remove(job);
    enter(job, fields);
  }

  function drop(job: Job, ending = CANCELLED): void {
    // With an outbox, another tab may have sent it.
    if (job.change.state === 'pending' && (job.request || outbox))
      setup.observer?.missed(job.change.edits.keys());
    settleAfter(notify({ type: 'dropped', change: job.change }), job, ending);
    remove(job);
    storeBases(job.change.edits.keys());
  }

  function remove(job: Job): void {
    stop(job);
    lanes.remove(job);
    references.remove(job);
    statuses.touch(job);
  }

  function stop(job: Job): void {
    const request = scheduler.release(job);
    if (!request) return;
    callbacks.push(() => request.unsubscribe());
    for (const { id } of job.lanes) lanes.touch(id);
  }

  function report({ kind, id, input, action, error }: ChangeData): void {
    callbacks.push(() => onError(error, { kind, id, input, ...(action && { action }) } as never));
  }

  function refusalOf(): Refusal {
    try {
      outbox?.admit();
      if (lanes.size >= MAX_PENDING) throw queueIsFull(name);
      return undefined;
    } catch (error) {
      return { error };
    }
  }

  handle.resets$.subscribe(() => leave('reset'));
  handle.onDestroy(() => leave('ended'));
  return {
    selectors: statuses.selectors,
    step,
    rename,
    references,
    release: (held) =>
      step(() => held.forEach((job) => move(job, { state: 'pending', error: undefined }))),
    submit(intent, refusal) {
      let settle!: (ending: Ending) => void;
      let job: Job | undefined;
      let stored: Job['stored'];
      const outcome = new Promise<Ending>((resolve) => (settle = resolve));
      if (handle.store.destroyed) settle(CANCELLED);
      else step(() => ({ stored } = job = submit(intent, settle, refusal)));
      if (stored) changesOfCalls.set(stored, [job as Job, setup, lanes, this]);
      return { outcome: outcome as never, stored: stored ?? Promise.resolve(false) };
    },
  };
}
