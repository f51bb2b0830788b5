import type { EntityId } from 'ngx-sluice/entities';
import type { PendingChanges } from '../table/overlay';
import type { Row } from '../table/row';
import type { Change } from './change';
import { changesBehind, failedCreateOf } from './failed-changes';
import { RecordQueue } from './record-queue';

/** Every change that has not succeeded, by record. A record with none is forgotten. */
export class ChangeQueue implements PendingChanges {
  readonly changes = new Set<Change>();
  /** The records that have changed since `takeTouched`. */
  #touched = new Set<EntityId>();
  readonly #records = new Map<EntityId, RecordQueue>();
  /** The latest failure, until the next change. */
  failure: Change | undefined;
  pendingCount = 0;

  /** `changed` hears of each change that comes, goes or is altered. */
  constructor(
    private readonly idKey: string,
    private readonly changed: (change: Change) => void,
  ) {}

  recordOf(id: EntityId): RecordQueue | undefined {
    return this.#records.get(id);
  }

  has(id: EntityId): boolean {
    const record = this.#records.get(id);
    return !!record && record.size + record.failed.size > 0;
  }

  pendingIds(): Iterable<EntityId> {
    return this.#records.keys();
  }

  rowOver(id: EntityId, confirmed: Row | undefined): Row | undefined {
    const record = this.#records.get(id);
    return record ? record.rowOver(confirmed, this.idKey) : confirmed;
  }

  add(change: Change): void {
    const { id } = change;
    const record = this.#records.get(id) ?? new RecordQueue(id);
    this.#records.set(id, record);
    this.touch(change);
    this.changes.add(change);
    record.add(change);
    this.failure = record.failure = change.state === 'failed' ? change : undefined;
    if (change.state !== 'failed') this.pendingCount++;
  }

  remove(change: Change): void {
    const record = this.#records.get(change.id);
    if (!record || !this.changes.delete(change)) return;
    this.touch(change);
    record.remove(change);
    if (change.state !== 'failed') this.pendingCount--;
    if (record.failure === change) record.failure = undefined;
    if (this.failure === change) this.failure = undefined;
  }

  /** Alters a change in a way that may move it. */
  alter(change: Change, fields: Partial<Change>): void {
    this.remove(change);
    this.add(Object.assign(change, fields));
  }

  /** For a change whose place in its record stays the same. */
  touch(change: Change): void {
    this.#touched.add(change.id);
    this.changed(change);
  }

  /**
   * Moves a record's changes to another id, among those that it may have already. A failed create is
   * of another record, and stays with the changes behind it.
   */
  rename(from: EntityId, to: EntityId): void {
    const record = this.#records.get(from);
    const { failure } = this;
    this.#touched.add(from).add(to);
    if (!record) return;
    const create = failedCreateOf(record);
    const staying = new Set(create && [create, ...changesBehind(create, record.failed)]);
    for (const change of [...record.failed, ...record.waiting])
      if (!staying.has(change)) this.alter(change, { id: to });
    const heir = this.#records.get(to);
    if (heir) heir.active ??= record.active;
    record.active = undefined;
    this.failure = failure;
  }

  takeTouched(): Set<EntityId> {
    const touched = this.#touched;
    this.#touched = new Set();
    for (const id of touched) {
      const record = this.#records.get(id);
      if (record?.size === 0 && record.failed.size === 0) this.#records.delete(id);
    }
    return touched;
  }
}
