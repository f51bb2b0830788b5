import type { StoreHandle } from 'ngx-sluice';
import type { EntityId } from 'ngx-sluice/entities';
import { preferKnown, type Row, type Rows, withFields } from './row';

/** The pending changes, as far as the screen is concerned. */
export interface PendingChanges {
  readonly pendingCount: number;
  /** Whether the record has any, failed ones included. */
  has(id: EntityId): boolean;
  /** The records that have any, those that were changed first coming first. */
  pendingIds(): Iterable<EntityId>;
  /** The record with its pending changes, or nothing if it is not to be shown. */
  rowOver(id: EntityId, confirmed: Row | undefined): Row | undefined;
}

/** A write to the confirmed rows. The row of `rekey` keeps its place under the second id. */
export interface Write {
  readonly rekey?: readonly [from: EntityId, to: EntityId];
  readonly upsert?: readonly Row[];
  readonly remove?: readonly EntityId[];
}

type State = Record<PropertyKey, Rows>;

/**
 * Writes the confirmed rows, and shows the pending changes over them through one layer. It keeps the
 * shown collection up record by record, and builds it anew only when other code has changed the rows.
 */
export class Overlay {
  readonly idKey: string;
  #layer?: { refresh(): void; remove(): void };
  /** The rows beneath the layer at its last run, and what it made of them. */
  #base?: Rows;
  #shown?: Rows;

  constructor(
    private readonly handle: StoreHandle<State>,
    private readonly key: PropertyKey,
    private readonly pending: PendingChanges,
  ) {
    this.idKey = this.confirmed.idKey;
  }

  get confirmed(): Rows {
    return this.handle.confirmed[this.key];
  }

  idOf(row: Row): EntityId {
    return row[this.idKey] as EntityId;
  }

  withId(row: Row, id: EntityId): Row {
    return this.idOf(row) === id ? row : withFields(row, { [this.idKey]: id });
  }

  /** Call it after the pending changes of these records have changed. */
  refresh(ids: ReadonlySet<EntityId>): void {
    if (ids.size === 0) return;
    if (this.#base && this.#shown) this.#shown = this.#show(ids, this.#base, this.#shown);
    if (this.#layer) this.#layer.refresh();
    else this.#layer = this.handle.addLayer((state) => this.#apply(state));
  }

  write({ rekey, upsert = [], remove = [] }: Write, label: string): void {
    const before = this.confirmed;
    let rows = before;
    let shown = this.#shown;
    if (rekey && shown?.has(rekey[0]) && !before.has(rekey[0])) {
      const [from, newId] = [rekey[0], { [this.idKey]: rekey[1] }];
      if (upsert.length > 0) rows = rows.restore(shown.get(from) as Row, shown).update(from, newId);
      shown = shown.update(from, newId);
    }
    if (shown) {
      // The shown rows hand out the places, so that a pending create keeps its own when confirmed.
      shown = shown.upsert(upsert.filter((row) => !rows.has(this.idOf(row))));
      rows = rows.restore(upsert, shown).remove(remove);
      const ids = [...upsert.map((row) => this.idOf(row)), ...remove, ...(rekey ?? [])];
      this.#shown = this.#show(ids, rows, shown);
      this.#base = this.#base === before ? rows : undefined;
    } else {
      rows = rows.upsert(upsert).remove(remove);
    }
    this.replace(rows, label);
  }

  /** For a write of any size. Pending creates go behind the rows that it adds. */
  replace(rows: Rows, label: string): void {
    this.handle.store.patchState({ [this.key]: rows }, label);
  }

  /** The row as it is on screen, if any change is pending. */
  shownRow(id: EntityId): Row | undefined {
    return this.#shown?.get(id);
  }

  removeLayer(): void {
    this.#layer?.remove();
    this.#layer = this.#base = this.#shown = undefined;
  }

  #apply(state: State): State {
    const base = state[this.key];
    if (this.pending.pendingCount === 0) {
      this.#base = this.#shown = undefined;
      return state;
    }
    if (base !== this.#base) {
      this.#shown = this.#show(this.pending.pendingIds(), base, base, this.#shown);
      this.#base = base;
    }
    return this.#shown === base ? state : { ...state, [this.key]: this.#shown as Rows };
  }

  /** Brings these records of `shown` up to date. `earlier` has the rows that were on screen. */
  #show(ids: Iterable<EntityId>, base: Rows, shown: Rows, earlier = shown): Rows {
    const [confirmed, created, hidden]: [Row[], Row[], EntityId[]] = [[], [], []];
    for (const id of ids) {
      const known = base.get(id);
      const row = this.pending.rowOver(id, known);
      if (!row) hidden.push(id);
      else
        (known ? confirmed : created).push(row === known ? row : preferKnown(row, earlier.get(id)));
    }
    if (confirmed.length > 0) shown = shown.restore(confirmed, base);
    if (created.length > 0) shown = shown.restore(created, earlier);
    return hidden.length > 0 ? shown.remove(hidden) : shown;
  }
}
