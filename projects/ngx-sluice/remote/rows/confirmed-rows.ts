import type { EntityId } from 'ngx-sluice/entities';
import { Log } from './log';
import type { Overlay } from './overlay';
import { isId, preferKnown, type Row, withFields } from './row';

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

  constructor(
    readonly overlay: Overlay,
    readonly label: string,
    private readonly versionOf: (row: Row) => number,
  ) {}

  /** Above zero if `row` is newer than `known`, below if it is older, and `NaN` if versions do not say. */
  lead(row: Row | undefined, known: Row | undefined): number {
    return row && known ? this.versionOf(row) - this.versionOf(known) : NaN;
  }

  receive(items: readonly Row[]): void {
    const latest = new Map<EntityId, Row>();
    for (const item of items) {
      const id = this.overlay.idOf(item);
      const known = latest.get(id) ?? this.overlay.confirmed.get(id);
      latest.set(id, this.lead(item, known) < 0 ? (known as Row) : preferKnown(item, known));
      this.facts.add({ id, kind: 'received' });
    }
    this.overlay.write({ upsert: [...latest.values()] }, `${this.label}.receive`);
  }

  remove(ids: readonly EntityId[], action: 'remove' | 'receiveRemoval'): void {
    for (const id of ids) {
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
    this.facts.add({ id, kind: 'updated', fields, hasVersion: this.#hasVersion(record) });
    if (!known) return;
    const row = preferKnown(
      preferKnown(withFields(known, fields), this.overlay.shownRow(id)),
      known,
    );
    this.overlay.write({ upsert: [row] }, `${this.label}.update`);
  }

  /** `id` is the one that the row is shown under. The answer may give another. */
  confirmCreate(id: EntityId, item: Row, answer: unknown, meanwhile: Meanwhile): void {
    const newId = this.idIn(answer) ?? id;
    const record = this.idIn(answer) === undefined ? undefined : (answer as Row);
    const known = this.overlay.confirmed.get(newId);
    const rekey = newId === id ? undefined : ([id, newId] as const);
    const label = `${this.label}.create`;
    if (!known && meanwhile.removedIds?.().includes(newId))
      return this.overlay.write({ rekey }, label);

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
