import type { EntityId } from 'ngx-sluice/entities';
import { ɵRecentMap as RecentMap } from 'ngx-sluice/internal';
import { Log } from './log';
import type { Overlay } from './overlay';
import { isId, otherSpelling, preferKnown, type Row, withFields } from './row';

/** Something that the server has said of a record, which no earlier load may undo. */
export type Fact = { readonly id: EntityId } & (
  | { readonly kind: 'removed' | 'received' | 'loaded' | 'loadedMore' }
  | { readonly kind: 'created' | 'updated'; readonly fields: Row; readonly hasVersion: boolean }
);

/** What has become of a record since a change to it was sent. */
export interface Meanwhile {
  readonly wasKnown: boolean;
  readonly wasReceived: boolean;
  readonly removedIds?: () => EntityId[];
}

/** Decides what the server's answers and pushes make of the confirmed rows. */
export class ConfirmedRows {
  readonly facts = new Log<Fact>();
  readonly removals = new Log<EntityId>();
  completedLoads = 0;
  /** Counts the pages and the pushes. */
  clock = 0;
  /** The queries of the last load that was called, and of the last that completed. */
  query: unknown;
  completedQuery: unknown;

  /** The rows that have left, each with the highest version that a removal has outdated. */
  #gone = new RecentMap<EntityId, number>();
  /** The ids whose creates were answered without one. The server may have made another. */
  #unseen = new RecentMap<EntityId, true>();
  /** How many edits a row has had since its version was told. */
  readonly #unversionedEdits = new WeakMap<Row, number>();

  constructor(
    readonly overlay: Overlay,
    readonly label: string,
    private readonly versionOf: (row: Row) => number,
  ) {}

  /** Above zero if `row` is newer than `known`, below if it is older, and `NaN` if versions do not say. */
  lead(row: Row | undefined, known: Row | undefined): number {
    return row && known ? this.versionOf(row) - this.versionOf(known) : NaN;
  }

  /** Whether the server has shown this id, in an answer, a page or a push. */
  hasShown(id: EntityId): boolean {
    return (
      !this.#unseen.get(id) && (this.overlay.confirmed.has(id) || this.#goneAt(id) !== undefined)
    );
  }

  markUnseen(id: EntityId): void {
    this.#unseen.set(id, true);
  }

  /** The server has the row now. */
  markShown(id: EntityId): void {
    this.#unseen.delete(id);
    this.#gone.delete(id);
  }

  /** A load did not bring these rows. */
  markDropped(ids: readonly EntityId[]): void {
    for (const id of ids) this.#gone.set(id, NaN);
  }

  reset(): void {
    this.#gone = new RecentMap();
    this.#unseen = new RecentMap();
    this.query = this.completedQuery = undefined;
  }

  receive(items: readonly Row[]): void {
    const latest = new Map<EntityId, Row>();
    for (const item of items) {
      const id = this.overlay.idOf(item);
      const known = latest.get(id) ?? this.overlay.confirmed.get(id);
      const removedAt = known ? undefined : this.#goneAt(id);
      if (removedAt !== undefined && this.versionOf(item) <= removedAt) continue;
      latest.set(id, this.lead(item, known) < 0 ? (known as Row) : preferKnown(item, known));
      this.markShown(id);
      this.facts.add({ id, kind: 'received' });
    }
    this.overlay.write({ upsert: [...latest.values()] }, `${this.label}.receive`);
  }

  remove(ids: readonly EntityId[], action: 'remove' | 'receiveRemoval'): void {
    for (const id of ids) {
      const known = this.overlay.confirmed.get(id);
      const edits = (known && this.#unversionedEdits.get(known)) ?? 0;
      this.#gone.set(id, known ? this.versionOf(known) + edits : (this.#goneAt(id) ?? NaN));
      this.#unseen.delete(id);
      this.facts.add({ id, kind: 'removed' });
      this.removals.add(id);
    }
    this.overlay.write({ remove: ids }, `${this.label}.${action}`);
  }

  /** The id of the record that an answer holds, if it holds one. */
  idIn(answer: unknown): EntityId | undefined {
    const id = typeof answer === 'object' && answer ? this.overlay.idOf(answer as Row) : undefined;
    return isId(id) ? id : undefined;
  }

  confirmUpdate(id: EntityId, changes: Row, answer: unknown, { wasReceived }: Meanwhile): void {
    const known = this.overlay.confirmed.get(id);
    const record = this.idIn(answer) === id ? (answer as Row) : undefined;
    const set = this.#fieldsToSet(known, changes, record, wasReceived);
    // The changes may carry the id that the record had at the call.
    const fields =
      (this.idIn(set) ?? id) === id ? set : withFields(set, { [this.overlay.idKey]: id });
    const hasVersion = this.#hasVersion(record);
    this.facts.add({ id, kind: 'updated', fields, hasVersion });
    if (record) this.#unseen.delete(id);
    if (!known) {
      // A removal has overtaken this answer, and its echo may follow.
      if (hasVersion && this.versionOf(record as Row) > (this.#gone.get(id) ?? NaN))
        this.#gone.set(id, this.versionOf(record as Row));
      return;
    }
    const row = preferKnown(
      preferKnown(withFields(known, fields), this.overlay.shownRow(id)),
      known,
    );
    if (!hasVersion && !wasReceived && this.#hasVersion(known))
      this.#unversionedEdits.set(row, (this.#unversionedEdits.get(known) ?? 0) + 1);
    this.overlay.write({ upsert: [row] }, `${this.label}.update`);
  }

  /** `id` is the one that the row is shown under. The answer may give another. */
  confirmCreate(id: EntityId, item: Row, answer: unknown, meanwhile: Meanwhile): void {
    const newId = this.idIn(answer) ?? id;
    const record = this.idIn(answer) === undefined ? undefined : (answer as Row);
    const known = this.overlay.confirmed.get(newId);
    const rekey = newId === id ? undefined : ([id, newId] as const);
    const label = `${this.label}.create`;
    const isOwn = (removed: EntityId): boolean => `${removed}` === `${newId}`;
    if (!known && meanwhile.removedIds?.().some(isOwn)) return this.overlay.write({ rekey }, label);
    if (record) this.markShown(newId);
    else if (!known) this.markUnseen(newId);

    const created = withFields(item, { ...record, [this.overlay.idKey]: newId });
    let row = created;
    if (known && meanwhile.wasKnown && !rekey) {
      row = withFields(known, this.#fieldsToSet(known, item, record, meanwhile.wasReceived));
    } else if (known) {
      // The server can only have told of the row after it had made it.
      row = this.lead(record, known) > 0 ? withFields(known, created) : withFields(created, known);
    }
    this.facts.add({
      id: newId,
      kind: 'created',
      fields: row,
      hasVersion: this.#hasVersion(record),
    });
    this.overlay.write({ rekey, upsert: [preferKnown(row, this.overlay.shownRow(id))] }, label);
  }

  #goneAt(id: EntityId): number | undefined {
    return this.#gone.get(id) ?? this.#gone.get(otherSpelling(id));
  }

  #fieldsToSet(
    known: Row | undefined,
    sent: Row,
    record: Row | undefined,
    wasReceived: boolean,
  ): Row {
    const lead = this.lead(record, known);
    if (lead < 0) return {};
    const all = withFields(sent, record);
    if (lead > 0 || !wasReceived) return all;
    return Object.fromEntries(Object.keys(sent).map((field) => [field, all[field]]));
  }

  #hasVersion(record: Row | undefined): boolean {
    return this.lead(record, record) === 0;
  }
}
