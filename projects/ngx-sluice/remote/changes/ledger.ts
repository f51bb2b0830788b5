import { ɵisEqual as isEqual } from 'ngx-sluice/internal';
import { SluiceError } from 'ngx-sluice';
import type { EntityId } from 'ngx-sluice/entities';
import { ɵstatusOf as statusOf } from 'ngx-sluice/internal';
import { CREATE_FAILED, ID_IN_USE, TOO_MANY_CALLS } from '../error-codes';
import type { Table } from '../table/table';
import { isId, type Row } from '../table/row';
import { type Change, type Ending, newKey } from './change';
import type { ChangeQueue } from './change-queue';
import type { Courier } from './courier';
import {
  changesBehind,
  duplicatesIn,
  failedCreateOf,
  isRepeat,
  remainderOf,
} from './failed-changes';
import type { RecordQueue } from './record-queue';

const MAX_PENDING = 100_000;

/** Above any place that an outbox's database gives out, so a change waits there until it has one. */
const FIRST_ORDER = 2 ** 50;

export const CANCELLED: Ending = { status: 'cancelled' };

/** What the ledger needs of the rest of the collection. */
export interface LedgerHost {
  readonly name: string;
  readonly courier: Courier;
  readonly table: Table;
  readonly label: string;
  query(): unknown;
  /** Whether the rows are to be loaded again once the queue has drained. */
  isStale: boolean;
  /** The change is no longer to be sent as it is. */
  stop(change: Change): void;
  report(change: Change): void;
}

/** What each event does to the queue, the confirmed rows and the calls. Call it inside a step. */
export class Ledger {
  #lastOrder = FIRST_ORDER;

  constructor(
    private readonly queue: ChangeQueue,
    private readonly host: LedgerHost,
  ) {}

  /** Resolves to whether it was stored. */
  submit(
    intent: Pick<Change, 'kind' | 'id' | 'input'>,
    settle: Change['settle'],
  ): Promise<boolean> {
    const [token, order] = [newKey(), ++this.#lastOrder];
    const { kind, id, input } = intent;
    const change: Change = {
      kind,
      id,
      input,
      token,
      idempotencyKey: token,
      order,
      born: order,
      state: 'pending',
      settle,
    };
    const refusal = this.#refusal();
    this.#add(change);
    change.firstSentAt = change.sentAt;
    if (kind === 'create') change.query = this.host.query();
    if (kind === 'remove') change.isUnseen = !this.host.table.hasShown(change.id);
    const stored = refusal ? Promise.resolve(false) : this.host.courier.queued(change);
    if (refusal) this.fail(change, refusal.error);
    else this.#failIfBlocked(change);
    return stored;
  }

  adopt(change: Change): void {
    this.#add(change);
    this.#failIfBlocked(change);
  }

  /** Takes in what another tab has made of a change. */
  alter(change: Change, fields: Partial<Change>): void {
    const fails = change.state === 'pending' && fields.state === 'failed';
    this.host.stop(change);
    if (fails) this.fail(change, fields.error);
    this.queue.alter(change, fields);
  }

  markSent(change: Change): void {
    change.sentAt = this.host.table.clock.tick();
  }

  confirm(change: Change, given: unknown): void {
    const { table, courier } = this.host;
    const { kind, id, input, isInDoubt } = change;
    const answer = this.#spelled(given, id);
    const newId = kind === 'create' && answer ? table.overlay.idOf(answer) : id;
    const record = this.queue.recordOf(id);
    // Only the server knows whether a new row belongs to a query that came after it.
    this.host.isStale ||=
      isInDoubt || (kind === 'create' && !isEqual(change.query, this.host.query()));

    courier.succeeded(change, answer, newId);
    this.#remove(change);
    for (const each of new Set([record, this.queue.recordOf(newId)]))
      for (const failed of [...(each?.failed ?? [])]) this.#strip(failed, change);
    if (newId !== id) this.rename(id, newId);
    const label = `${this.host.label}.${kind}`;
    const startedAt = change.sentAt ?? table.clock.tick();
    const firstStartedAt = isInDoubt ? (change.firstSentAt ?? 0) : undefined;
    if (kind === 'remove') table.accept({ type: 'removal', ids: [id], label });
    else
      table.accept({
        type: 'answer',
        edit: { kind, id, fields: input },
        record: answer,
        startedAt,
        firstStartedAt,
        label,
      });
    this.#settle(change, { status: 'done', value: table.rows.get(newId) });
    if (kind === 'create' && !courier.isEchoing) this.#releaseFollowers(newId);
  }

  fail(change: Change, error: unknown): void {
    const record = this.queue.recordOf(change.id);
    const hasFollowers = change.kind === 'create' && !isRepeat(change, record?.first);
    const waiting = (hasFollowers && record?.waiting) || [];
    this.#failAlone(change, error);
    for (const behind of changesBehind(change, waiting)) this.#failUnsent(behind, change);
    this.#blame(change);
  }

  retry(change: Change): void {
    const refusal = this.#refusal();
    const record = this.queue.recordOf(change.id);
    if (!record?.failed.has(change)) return;
    const create = change.kind === 'create' ? change : this.#blockerOf(change);
    if (refusal) return this.#failAlone(change, refusal.error);

    const group = create ? [create, ...changesBehind(create, record.failed)] : [change];
    const { waiting } = record;
    for (const failed of group) {
      // A newer value that is still pending would otherwise be overwritten by this older one.
      for (const newer of waiting) if (record.failed.has(failed)) this.#strip(failed, newer);
      if (!record.failed.has(failed)) continue;
      this.queue.alter(failed, {
        state: 'pending',
        error: undefined,
        order: ++this.#lastOrder,
        idempotencyKey: keepsKey(failed) ? failed.idempotencyKey : newKey(),
      });
      this.markSent(failed);
      void this.host.courier.queued(failed);
    }
    if (!create) return;
    this.host.table.aliases.release(create.id);
    this.#failIfBlocked(create);
  }

  discard(change: Change): void {
    const record = this.queue.recordOf(change.id);
    if (!record || !this.queue.changes.has(change)) return;
    const isLost =
      change.kind === 'create' &&
      !isRepeat(change, record.first) &&
      !this.host.table.rows.has(change.id);
    const behind = isLost ? changesBehind(change, [...record.failed, ...record.waiting]) : [];
    for (const dropped of [change, ...behind]) this.#drop(dropped);
  }

  withdraw(change: Change, ending = CANCELLED): void {
    this.#remove(change);
    this.#settle(change, ending);
  }

  rename(from: EntityId, to: EntityId): void {
    // An id that a confirmed row has is no temporary one, and stays that row's.
    if (this.host.table.rows.has(from)) return;
    this.host.table.aliases.add(from, to);
    this.queue.rename(from, to);
  }

  #refusal(): { error: unknown } | undefined {
    try {
      this.host.courier.admit();
      if (this.queue.pendingCount < MAX_PENDING) return undefined;
      throw new SluiceError(
        TOO_MANY_CALLS,
        `${this.host.name}: queue`,
        (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
          'has 100,000 changes waiting, and takes no more. Retry this one when some have gone out.',
      );
    } catch (error) {
      return { error };
    }
  }

  #add(change: Change): void {
    const { aliases } = this.host.table;
    if (change.kind === 'create') aliases.release((change.id = aliases.spell(change.id)));
    const { id } = change;
    change.id = aliases.resolve(id);
    // An id that has replaced another is from an answer.
    if (`${change.id}` !== `${id}`) change.isUnseen = false;
    this.queue.add(change);
    this.markSent(change);
  }

  /** The answer's record, with its id spelled as the change or a known row has it. */
  #spelled(answer: unknown, ownId: EntityId): Row | undefined {
    const { overlay, aliases } = this.host.table;
    const id = overlay.idOf(Object(answer));
    if (!isId(id)) return undefined;
    return overlay.withId(answer as Row, `${id}` === `${ownId}` ? ownId : aliases.spell(id));
  }

  /** Another tab may have failed a change behind this create, not knowing that it was being retried. */
  #releaseFollowers(id: EntityId): void {
    for (const failed of [...(this.queue.recordOf(id)?.failed ?? [])])
      if ((failed.error as SluiceError | null)?.code === `SLUICE0${CREATE_FAILED}`)
        this.retry(failed);
  }

  #remove(change: Change): void {
    this.host.stop(change);
    this.queue.remove(change);
  }

  #drop(change: Change): void {
    this.host.courier.dropped(change);
    this.withdraw(change);
  }

  #strip(failed: Change, newer: Change): void {
    const input = remainderOf(failed, newer);
    if (input === null) return this.#drop(failed);
    if (input === failed.input) return;
    // Under its old key, a server would take it for the request that it has seen.
    Object.assign(failed, { input, idempotencyKey: newKey(), isInDoubt: false });
    this.queue.touch(failed);
    this.host.courier.altered(failed);
  }

  /** The failed create without which this change has no record. */
  #blockerOf(change: Change): Change | undefined {
    if (change.kind === 'create' || this.host.table.rows.has(change.id)) return undefined;
    const create = failedCreateOf(this.queue.recordOf(change.id));
    return create && create.born < change.born ? create : undefined;
  }

  #failIfBlocked(change: Change): void {
    if (change.state !== 'pending') return;
    const create = this.#blockerOf(change);
    if (create) this.#failUnsent(change, create);
    if (change.kind !== 'create') return;
    for (const duplicate of duplicatesIn(this.queue.recordOf(change.id) as RecordQueue)) {
      const error = new SluiceError(
        ID_IN_USE,
        `${this.host.name}.create: id ${duplicate.id}`,
        (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
          'is that of another create, which is still pending. Make each id with temporaryId().',
      );
      this.fail(duplicate, error);
    }
  }

  #failUnsent(change: Change, create: Change): void {
    const error = new SluiceError(
      CREATE_FAILED,
      `${this.host.name}.${change.kind}:`,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        'was not sent, because its record could not be created. Retry or discard the create.',
      { cause: create.error },
    );
    if (change.state === 'pending') this.#failAlone(change, error);
  }

  #failAlone(change: Change, error: unknown): void {
    const { courier } = this.host;
    this.host.stop(change);
    this.queue.alter(change, { state: 'failed', error, attemptError: undefined });
    courier.altered(change);
    if (courier.shouldReport(change)) this.host.report(change);
    this.#settle(change, { status: 'failed', error });
  }

  /** The statuses show the cause, and not the failures that followed from it. */
  #blame(change: Change): void {
    const record = this.queue.recordOf(change.id);
    if (record) this.queue.failure = record.failure = change;
  }

  #settle(change: Change, ending: Ending): void {
    const { settle } = change;
    change.settle = undefined;
    if (settle) this.host.courier.afterSaving(() => settle(ending));
  }
}

/** A browser repeats a request by itself when its connection is reset, and the key may then be in use. */
function keepsKey({ isInDoubt, kind, error }: Change): boolean {
  return isInDoubt || (kind === 'create' && statusOf(error) === 409);
}
