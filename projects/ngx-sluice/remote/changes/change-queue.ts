import { untracked } from '@angular/core';
import { batch, SluiceError, type StoreOptions } from 'ngx-sluice';
import type { EntityId } from 'ngx-sluice/entities';
import {
  type ɵChange as ChangeData,
  ɵisEqual as isEqual,
  ɵisInDoubt as isInDoubt,
  type ɵOutboxEvent as OutboxEvent,
  type ɵOutboxPort as OutboxPort,
  type ɵQueueEvent as QueueEvent,
  ɵstatusOf as statusOf,
} from 'ngx-sluice/internal';
import { defer, type Subscription } from 'rxjs';
import { CREATE_FAILED, ID_IN_USE, TOO_MANY_CALLS } from '../error-codes';
import type { Attempt } from '../http/attempt';
import type { Intent, RemoteCall } from '../remote-call';
import { isId, type Row } from '../table/row';
import type { Table } from '../table/table';
import { type Change, type Ending, type Job, newKey, withEdits } from './change';
import { duplicatesIn, failedCreateOf, followersOf, remainderOf } from './failed-changes';
import type { Lane } from './lane';
import type { Lanes } from './lanes';
import { Scheduler } from './scheduler';
import { Statuses } from './statuses';

const MAX_PENDING = 100_000;

/** Above any place that an outbox's database gives out, so a change waits there until it has one. */
const FIRST_ORDER = 2 ** 50;

const CANCELLED: Ending = { status: 'cancelled' };

interface Settings {
  readonly name: string;
  readonly label: string;
  readonly storeOptions: StoreOptions;
  readonly concurrency: number;
  readonly attempt: Attempt;
  onError(error: unknown, intent: Intent<Row, EntityId>): void;
  reportError(error: unknown): void;
  /** As in `Loads`. */
  query(): unknown;
  reload(isUrgent?: boolean): void;
}

/**
 * The life of a collection's changes. Nothing else alters one. Each event is one step: the lanes and the
 * table change, rows and statuses are published together, users' callbacks run, and what can go is sent.
 */
export class ChangeQueue {
  readonly statuses: Statuses;
  outbox: OutboxPort | undefined;

  readonly #lanes: Lanes;
  readonly #table: Table;
  readonly #settings: Settings;
  readonly #scheduler: Scheduler;
  /** Users' code, kept for when the step's bookkeeping is done. */
  readonly #callbacks: (() => void)[] = [];
  #lastOrder = FIRST_ORDER;
  #isInStep = false;
  #isEcho = false;
  #hasEnded = false;
  /** How the rows are to be loaded again: at once, or when the queue has drained. */
  #reload: 'now' | 'later' | undefined;

  constructor(lanes: Lanes, table: Table, settings: Settings) {
    this.#lanes = lanes;
    this.#table = table;
    this.#settings = settings;
    this.statuses = new Statuses(settings.storeOptions, lanes, table.aliases, {
      retry: (job) => this.step(() => this.#retry(job)),
      discard: (job) => this.step(() => this.#discard(job)),
    });
    this.#scheduler = new Scheduler(
      lanes,
      settings.concurrency,
      ({ change }) => this.outbox?.canSend(change) ?? true,
      (job, request) => this.#send(job, request),
    );
  }

  submit(intent: Intent<Row, EntityId>): RemoteCall<Row> {
    let settle!: (ending: Ending) => void;
    let stored: Promise<boolean> | undefined;
    const outcome = new Promise<Ending>((resolve) => (settle = resolve));
    if (this.#hasEnded) settle(CANCELLED);
    else this.step(() => (stored = this.#submit(intent, settle)));
    return { outcome, stored: stored ?? Promise.resolve(false) };
  }

  dispatch(events: Iterable<OutboxEvent>): void {
    this.step(() => {
      this.#isEcho = true;
      try {
        for (const event of events) this.#take(event);
      } finally {
        this.#isEcho = false;
      }
    });
  }

  leave(type: 'reset' | 'ended'): void {
    this.#hasEnded ||= type === 'ended';
    this.step(() => {
      this.#notify({ type });
      this.#clear();
      this.#table.reset();
    });
  }

  /** Moves a record's changes to another id. A failed create is of another record, and stays with its followers. */
  rename(id: EntityId, newId: EntityId): void {
    const lane = this.#lanes.get(id);
    if (!lane) return;
    const { failure } = this.#lanes;
    const create = failedCreateOf(lane);
    const staying = new Set(create && [create, ...followersOf(create, lane.failed, lane)]);
    for (const job of [...lane.failed, ...lane.waiting])
      if (!staying.has(job)) this.#move(job, { id: newId });
    this.#lanes.failure = failure;
  }

  step(work: () => void): void {
    if (this.#isInStep) return work();
    untracked(() => {
      batch(() => {
        this.statuses.assertWritable();
        this.#isInStep = true;
        try {
          work();
        } finally {
          this.#isInStep = false;
          this.#publish();
        }
        for (const callback of this.#callbacks.splice(0)) {
          try {
            callback();
          } catch (error) {
            this.#settings.reportError(error);
          }
        }
      });
      this.#scheduler.advance();
    });
  }

  #publish(): void {
    const lanes = this.#lanes;
    const touched = lanes.takeTouched();
    this.#table.overlay.refresh(touched);
    this.#table.clock.forget(touched);
    this.statuses.publish(touched);
    for (const id of touched) this.#scheduler.offer(lanes.get(id)?.first);
    const isUrgent = this.#reload === 'now';
    if (!this.#reload || (!isUrgent && lanes.pendingCount > 0)) return;
    this.#reload = undefined;
    this.#callbacks.push(() => this.#settings.reload(isUrgent));
  }

  #submit(intent: Intent<Row, EntityId>, settle: Job['settle']): Promise<boolean> | undefined {
    const refusal = this.#refusal();
    const [token, order] = [newKey(), ++this.#lastOrder];
    const isUnseen =
      intent.kind === 'remove' && !this.#table.hasShown(this.#table.aliases.resolve(intent.id));
    const job = this.#add({
      ...intent,
      token,
      idempotencyKey: token,
      order,
      born: order,
      state: 'pending',
      isUnseen,
    });
    job.firstSentAt = job.sentAt;
    job.query = this.#settings.query();
    job.isOwn = true;
    job.settle = settle;
    if (refusal) return void this.#fail(job, refusal.error);
    job.stored = this.#notify({ type: 'queued', change: job.change });
    this.#failIfBlocked(job);
    return job.stored;
  }

  #take(event: OutboxEvent): void {
    const table = this.#table;
    const job = 'change' in event ? this.#lanes.jobs.get(event.change.token) : undefined;
    switch (event.type) {
      case 'found':
        return this.#failIfBlocked(this.#add(event.change));
      case 'altered':
        if (job) this.#update(job, event.fields);
        // With a new place, it is a new offer.
        return this.#scheduler.offer(job);
      case 'rewritten':
        return job && this.#rewrite(job, event.fields);
      case 'succeeded': {
        // This tab may hear of the success before it has read the change, or be unable to read the record.
        const { change, record, newId } = event;
        const idOnly = newId === change.id ? undefined : { [table.overlay.idKey]: newId };
        return this.#confirm(job ?? this.#jobOf(change), record ?? idOnly);
      }
      case 'dropped':
        return job && this.#drop(job);
      case 'unreported':
        return this.#report(event.change);
      case 'renamed':
        if (event.id !== event.newId) return this.#replaceId(event.id, event.newId);
        return void (table.sweptAt || table.markUnseen(event.id));
      case 'paused':
        return this.statuses.setPause(event.pause);
      case 'cleared':
        return this.#clear();
      case 'missed':
        this.#reload = 'now';
    }
  }

  #send(job: Job, request: Subscription): void {
    const { outbox } = this;
    const whileOpen = (work: () => void): void => void (job.request === request && this.step(work));
    job.sentAt = this.#table.clock.tick();
    if (!job.change.isInDoubt) job.firstSentAt = job.sentAt;
    const attempt$ = defer(() =>
      this.#settings.attempt(job.change, {
        wasThere: () =>
          !job.change.isUnseen || job.change.isInDoubt || this.#table.hasShown(job.change.id),
        failed: (error, isRepeated) =>
          whileOpen(() =>
            this.#update(job, {
              isInDoubt: job.change.isInDoubt || isInDoubt(error),
              ...(isRepeated && { attemptError: error }),
            }),
          ),
      }),
    );
    request.add(
      (outbox?.send(job.change, attempt$) ?? attempt$).subscribe({
        next: (record) => whileOpen(() => this.#confirm(job, record)),
        error: (error: unknown) => whileOpen(() => this.#fail(job, error)),
        // An outbox gives the slot back. Without one, a mock store has swallowed the attempt.
        complete: () =>
          whileOpen(() => (outbox ? this.#stop(job) : this.#drop(job, { status: 'empty' }))),
      }),
    );
  }

  #confirm(job: Job, answer: unknown): void {
    const table = this.#table;
    const { change, sentAt: startedAt } = job;
    const { kind, id } = change;
    const answeredId = table.overlay.idOf(Object(answer));
    const recordId =
      isId(answeredId) && `${answeredId}` !== `${id}` ? table.aliases.spell(answeredId) : id;
    const record = isId(answeredId) ? table.overlay.withId(answer as Row, recordId) : undefined;
    const newId = kind === 'create' ? recordId : id;
    // Only the server knows whether a new row belongs to a query that came after it.
    if (change.isInDoubt || (kind === 'create' && !isEqual(job.query, this.#settings.query())))
      this.#reload ??= 'later';

    const saved = this.#notify({ type: 'succeeded', change, record, newId });
    this.#remove(job);
    for (const each of new Set([id, newId]))
      for (const failed of [...(this.#lanes.get(each)?.failed ?? [])]) this.#trim(failed, change);
    if (newId !== id) this.#replaceId(id, newId);
    const label = `${this.#settings.label}.${kind}`;
    const firstStartedAt = change.isInDoubt ? job.firstSentAt : undefined;
    for (const edit of change.edits.values()) {
      if (edit.kind === 'remove') table.accept({ type: 'removal', ids: [edit.id], label });
      else table.accept({ type: 'answer', edit, record, startedAt, firstStartedAt, label });
    }
    settleAfter(saved, job, { status: 'done', value: table.rows.get(newId) });

    // Another tab may have failed a change behind this create, not knowing that it was being retried.
    if (kind !== 'create' || this.#isEcho) return;
    for (const failed of [...(this.#lanes.get(newId)?.failed ?? [])])
      if ((failed.change.error as SluiceError | null)?.code === `SLUICE0${CREATE_FAILED}`)
        this.#retry(failed);
  }

  /** The statuses show this failure, and not those that follow from it. */
  #fail(job: Job, error: unknown): void {
    const lane = this.#laneOf(job);
    const followers = job.change.kind === 'create' ? followersOf(job, lane.waiting, lane) : [];
    this.#failAlone(job, error);
    for (const follower of followers) this.#failUnsent(follower, job);
    this.#lanes.failure = lane.failure = job;
  }

  #failAlone(job: Job, error: unknown): void {
    const isReported = job.isOwn || !this.outbox;
    job.isOwn = false;
    this.#stop(job);
    this.#move(job, { state: 'failed', error, attemptError: undefined });
    if (isReported) this.#report(job.change);
    settleAfter(this.#notify({ type: 'failed', change: job.change, isReported }), job, {
      status: 'failed',
      error,
    });
  }

  #failUnsent(job: Job, create: Job): void {
    if (job.change.state !== 'pending') return;
    const error = new SluiceError(
      CREATE_FAILED,
      `${this.#settings.name}.${job.change.kind}:`,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        'was not sent, because its record could not be created. Retry or discard the create.',
      { cause: create.change.error },
    );
    this.#failAlone(job, error);
  }

  #failIfBlocked(job: Job): void {
    const create = this.#blockerOf(job);
    if (create) this.#failUnsent(job, create);
    if (job.change.kind !== 'create') return;
    for (const duplicate of duplicatesIn(this.#laneOf(job))) {
      const error = new SluiceError(
        ID_IN_USE,
        `${this.#settings.name}.create: id ${job.change.id}`,
        (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
          'is that of another create, which is still pending. Make each id with temporaryId().',
      );
      this.#fail(duplicate, error);
    }
  }

  #retry(job: Job): void {
    const refusal = this.#refusal();
    const lane = this.#lanes.get(job.change.id);
    if (!lane?.failed.has(job)) return;
    job.isOwn = true;
    if (refusal) return this.#failAlone(job, refusal.error);

    const first = this.#blockerOf(job) ?? job;
    const { waiting } = lane;
    for (const failed of [first, ...followersOf(first, lane.failed, lane)]) {
      // A newer value that is still pending would otherwise be overwritten by this older one.
      for (const newer of waiting) if (lane.failed.has(failed)) this.#trim(failed, newer.change);
      if (!lane.failed.has(failed)) continue;
      const idempotencyKey = keepsKey(failed.change) ? failed.change.idempotencyKey : newKey();
      this.#move(failed, {
        state: 'pending',
        error: undefined,
        order: ++this.#lastOrder,
        idempotencyKey,
      });
      failed.sentAt = this.#table.clock.tick();
      failed.isOwn = true;
      void this.#notify({ type: 'queued', change: failed.change });
    }
    if (first.change.kind !== 'create') return;
    this.#table.aliases.release(lane.id);
    this.#failIfBlocked(first);
  }

  #discard(job: Job): void {
    if (this.#lanes.jobs.get(job.change.token) !== job) return;
    const lane = this.#laneOf(job);
    const isLost = !this.#table.rows.has(lane.id);
    const followers = isLost ? followersOf(job, [...lane.failed, ...lane.waiting], lane) : [];
    for (const dropped of [job, ...followers]) this.#drop(dropped);
  }

  /** Takes from a failed change what a newer one has outdated. */
  #trim(failed: Job, newer: Change): void {
    const input = remainderOf(failed.change, newer);
    if (input === null) this.#drop(failed);
    // Under its old key, a server would take it for the request that it has seen.
    else if (input !== failed.change.input)
      this.#update(failed, { input, idempotencyKey: newKey(), isInDoubt: false });
  }

  #rewrite(job: Job, fields: Partial<ChangeData>): void {
    this.#stop(job);
    if (job.change.state === 'pending' && fields.state === 'failed') this.#fail(job, fields.error);
    this.#move(job, fields);
  }

  #replaceId(id: EntityId, newId: EntityId): void {
    // An id that a confirmed row has is no temporary one, and stays that row's.
    if (this.#table.rows.has(id)) return;
    this.#table.aliases.add(id, newId);
    this.rename(id, newId);
  }

  /** Each open call is told whether its change stays in the outbox. */
  #clear(): void {
    for (const job of [...this.#lanes.jobs.values()]) {
      const { settle, stored } = job;
      this.#remove(job);
      if (stored)
        void stored.then((isStored) => settle?.(isStored ? { status: 'queued' } : CANCELLED));
      else settle?.(CANCELLED);
    }
    // The statuses under temporary ids are found through the aliases.
    this.#publish();
    this.#table.aliases.clear();
    this.statuses.setPause(undefined);
    this.#reload = undefined;
  }

  #add(data: ChangeData): Job {
    const { aliases } = this.#table;
    if (data.kind === 'create') aliases.release(aliases.spell(data.id));
    const id = aliases.resolve(data.id);
    // An id that has replaced another is from an answer.
    const isUnseen = data.isUnseen && `${id}` === `${data.id}`;
    const job = this.#jobOf(id === data.id ? data : { ...data, id, isUnseen });
    this.#lanes.add(job);
    this.#update(job);
    return job;
  }

  /** For a new version that stands where the last did, and shows the same. */
  #update(job: Job, fields?: Partial<ChangeData>): void {
    if (fields) job.change = withEdits({ ...job.change, ...fields });
    this.statuses.touch(job);
    void this.#notify({ type: 'altered', change: job.change });
  }

  /** For a new version that may stand elsewhere, or show something else. */
  #move(job: Job, fields: Partial<ChangeData>): void {
    this.#lanes.remove(job);
    this.#update(job, fields);
    this.#lanes.add(job);
  }

  #drop(job: Job, ending = CANCELLED): void {
    settleAfter(this.#notify({ type: 'dropped', change: job.change }), job, ending);
    this.#remove(job);
  }

  #remove(job: Job): void {
    this.#stop(job);
    this.#lanes.remove(job);
    this.statuses.touch(job);
  }

  #stop(job: Job): void {
    const request = this.#scheduler.release(job);
    if (!request) return;
    this.#callbacks.push(() => request.unsubscribe());
    this.#lanes.touch(job);
  }

  #refusal(): { error: unknown } | undefined {
    try {
      this.outbox?.admit();
      if (this.#lanes.pendingCount < MAX_PENDING) return undefined;
      throw new SluiceError(
        TOO_MANY_CALLS,
        `${this.#settings.name}: queue`,
        (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
          'has 100,000 changes waiting, and takes no more. Retry this one when some have gone out.',
      );
    } catch (error) {
      return { error };
    }
  }

  /** The failed create without which this change has no record. */
  #blockerOf(job: Job): Job | undefined {
    const { kind, id, born } = job.change;
    const create =
      kind === 'create' || this.#table.rows.has(id) ? undefined : failedCreateOf(this.#laneOf(job));
    return create && create.change.born < born ? create : undefined;
  }

  #jobOf(data: ChangeData): Job {
    return { change: withEdits(data), sentAt: this.#table.clock.tick(), firstSentAt: 0 };
  }

  #laneOf({ change }: Job): Lane {
    return this.#lanes.get(change.id) as Lane;
  }

  #notify(event: QueueEvent): Promise<boolean> | undefined {
    return this.outbox?.notify(event, this.#isEcho);
  }

  #report({ kind, id, input, error }: ChangeData): void {
    this.#callbacks.push(() => this.#settings.onError(error, { kind, id, input } as never));
  }
}

/** A call hears of its ending only when a reload could no longer bring the change back as it was. */
function settleAfter(saved: Promise<unknown> | undefined, job: Job, ending: Ending): void {
  const { settle } = job;
  job.settle = undefined;
  if (saved) void saved.then(() => settle?.(ending));
  else settle?.(ending);
}

/** A browser repeats a request by itself when its connection is reset, and the key may then be in use. */
function keepsKey({ isInDoubt, kind, error }: Change): boolean {
  return isInDoubt || (kind === 'create' && statusOf(error) === 409);
}
