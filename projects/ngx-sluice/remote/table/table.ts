import type { StoreHandle, StoreOptions } from 'ngx-sluice';
import type { EntityId } from 'ngx-sluice/entities';
import { ɵRecentMap as RecentMap } from 'ngx-sluice/internal';
import { Aliases } from './aliases';
import { Clock, type News, NO_NEWS, withFieldsSince } from './clock';
import { Overlay, type PendingChanges } from './overlay';
import { type Edit, otherSpelling, preferKnown, type Row, type Rows, withFields } from './row';

/** Something that the server has said. `startedAt` is the clock's time when its request began. */
export type Arrival = { readonly label: string } & (
  | { readonly type: 'page'; readonly rows: readonly Row[]; readonly startedAt: number }
  | { readonly type: 'push'; readonly rows: readonly Row[] }
  | { readonly type: 'removal'; readonly ids: readonly EntityId[] }
  | ({ readonly type: 'answer' } & Answer)
);

/** The success of a create's or an update's edit. */
interface Answer {
  readonly edit: Edit;
  /** The record that the server answered with, spelled as the table has it. */
  readonly record: Row | undefined;
  readonly startedAt: number;
  /** If the answer may be a replayed one: when the first attempt began, or 0 if that is not known. */
  readonly firstStartedAt?: number;
}

/** An id with no row of the server's: the highest version that its removal has outdated, and when that came. */
interface Absence {
  readonly version: number;
  readonly removedAt: number;
}

/** A row that no holder has kept. */
const DROPPED: Absence = { version: NaN, removedAt: 0 };
/** A row whose create was answered without an id. The server may have made another. */
const UNSEEN: Absence = { version: NaN, removedAt: 0 };

/** The confirmed rows. All that the server says enters through `accept`, which decides what is newer. */
export class Table {
  readonly overlay: Overlay;
  readonly clock: Clock;
  readonly aliases: Aliases;
  /** Each says which rows it needs. A row that none needs goes at the next `sweep`. */
  readonly holders = new Set<(id: EntityId) => boolean>();
  /** When the rows were last swept, which is when they were last known to be all there are. */
  sweptAt = 0;

  #absent = new RecentMap<EntityId, Absence>();
  #broughtAt = 0;
  /** How many edits a row has had since its version was told. */
  readonly #unversionedEdits = new WeakMap<Row, number>();

  constructor(
    handle: StoreHandle<Record<PropertyKey, Rows>>,
    key: PropertyKey,
    options: StoreOptions,
    private readonly pending: PendingChanges,
    private readonly versionOf: (row: Row | undefined) => number,
    /** The server has spelled an id another way than the record's changes do. */
    private readonly respell: (id: EntityId, newId: EntityId) => void,
  ) {
    this.overlay = new Overlay(handle, key, pending);
    this.clock = new Clock((id) => pending.has(id));
    const isRecord = (id: EntityId): boolean => this.rows.has(id) || pending.has(id);
    this.aliases = new Aliases(options, handle.store.select(key), isRecord);
  }

  get rows(): Rows {
    return this.overlay.confirmed;
  }

  accept(arrival: Arrival): void {
    const { type, label } = arrival;
    const now = this.clock.tick();
    if (type === 'removal') this.#acceptRemoval(arrival.ids, now, label);
    else if (type === 'page') this.#acceptRows(arrival.rows, arrival.startedAt, now, label);
    else if (type === 'push') this.#acceptRows(arrival.rows, now, now, label);
    else if (arrival.edit.kind === 'create') this.#acceptCreate(arrival, now, label);
    else this.#acceptUpdate(arrival, now, label);
  }

  /**
   * The one rule for a row that a read has brought: the higher version wins, and else what the server has
   * said since the read began. Gives nothing for a record that has been removed since.
   */
  newestOf(read: Row, known: Row | undefined, news: News, startedAt: number): Row | undefined {
    if (news.removedAt > startedAt) return undefined;
    const lead = this.lead(read, known);
    // A higher version proves nothing of the edits that were answered without one.
    if (lead > 0) return withFieldsSince(read, news, Math.max(startedAt, news.versionedAt));
    const isOutdated = lead < 0 || (known && news.wholeAt > startedAt);
    return isOutdated ? known : withFieldsSince(read, news, startedAt);
  }

  /** Drops the rows that no holder needs, and puts those of `order` first. */
  sweep(order: Iterable<EntityId>, label: string): void {
    const { rows } = this;
    const kept = new Set([...order].filter((id) => rows.has(id)));
    for (const id of rows.ids) {
      if (kept.has(id) || [...this.holders].some((holds) => holds(id))) kept.add(id);
      else if (!this.#absent.get(id)) this.#absent.set(id, DROPPED);
    }
    this.sweptAt = this.clock.tick();
    const ids = [...kept];
    if (ids.length === rows.size && ids.every((id, at) => id === rows.ids[at])) return;
    this.overlay.replace(rows.setAll(ids.map((id) => rows.get(id) as Row)), label);
  }

  /** Whether the server has shown this id, in an answer, a page or a push. */
  hasShown(id: EntityId): boolean {
    const absence = this.#absenceOf(id);
    return absence ? absence !== UNSEEN : this.rows.has(id);
  }

  markUnseen(id: EntityId): void {
    this.#absent.set(id, UNSEEN);
  }

  reset(): void {
    this.#absent = new RecentMap();
    this.overlay.removeLayer();
  }

  /** A push is a read that began and ended `now`. */
  #acceptRows(given: readonly Row[], startedAt: number, now: number, label: string): void {
    const { overlay, clock } = this;
    const isPush = startedAt === now;
    const accepted = new Map<EntityId, Row>();
    let { rows } = this;
    for (const row of given) {
      let id = overlay.idOf(row);
      const other = rows.has(id) ? id : otherSpelling(id);
      // A push takes the row's spelling of its id. Otherwise the server's replaces ours.
      if (isPush && rows.has(other)) id = other;
      if (other !== id) {
        rows = rows.update(other, { [overlay.idKey]: id });
        this.respell(other, id);
      }
      this.aliases.release(id);

      const known = accepted.get(id) ?? rows.get(id);
      const news = clock.news.get(id) ?? clock.news.get(other) ?? NO_NEWS;
      const isEcho =
        isPush && !known && this.versionOf(row) <= (this.#absenceOf(id) ?? DROPPED).version;
      const newest = !isEcho && this.newestOf(row, known, news, startedAt);
      if (!newest) continue;
      accepted.set(id, preferKnown(overlay.withId(newest, id), known));
      this.#absent.delete(id);
      clock.note(id, startedAt, ({ wholeAt, pushedAt, addedAt }) => ({
        wholeAt: Math.max(wholeAt, startedAt),
        broughtAt: now,
        pushedAt: isPush ? now : pushedAt,
        addedAt: known ? addedAt : now,
        removedAt: 0,
      }));
    }
    this.#broughtAt = now;
    const upsert = [...accepted.values()];
    if (isPush) overlay.write({ upsert }, label);
    else overlay.replace(rows.upsert(upsert), label);
  }

  #acceptRemoval(ids: readonly EntityId[], now: number, label: string): void {
    for (const id of ids) {
      const known = this.rows.get(id);
      const version = known
        ? this.versionOf(known) + (this.#unversionedEdits.get(known) ?? 0)
        : (this.#absenceOf(id) ?? DROPPED).version;
      this.#absent.set(id, { version, removedAt: now });
      this.clock.note(id, now, () => ({ ...NO_NEWS, fields: undefined, removedAt: now }));
    }
    this.overlay.write({ remove: ids }, label);
  }

  #acceptUpdate(answer: Answer, now: number, label: string): void {
    const { overlay } = this;
    const { id } = answer.edit;
    const known = this.rows.get(id);
    const record = answer.record && overlay.idOf(answer.record) === id ? answer.record : undefined;
    const fields = this.#fieldsToSet({ ...answer, record }, known);
    const version = this.versionOf(record);
    const absence = this.#absent.get(id);
    // A removal has overtaken this answer, and its echo may follow.
    if (absence && version > absence.version) this.#absent.set(id, { ...absence, version });
    if (record && absence === UNSEEN) this.#absent.delete(id);
    this.#noteAnswer(id, fields, record, now);
    if (!known) return;

    // The fields may carry the id that the record had at the call.
    const merged = overlay.withId(withFields(known, fields), id);
    const row = preferKnown(preferKnown(merged, overlay.shownRow(id)), known);
    if (isNaN(version) && this.versionOf(known) >= 0 && !this.#wasOvertaken(answer))
      this.#unversionedEdits.set(row, (this.#unversionedEdits.get(known) ?? 0) + 1);
    overlay.write({ upsert: [row] }, label);
  }

  /** The edit has the id that the row is shown under. The record may give another. */
  #acceptCreate(answer: Answer, now: number, label: string): void {
    const { overlay } = this;
    const { edit, record, startedAt } = answer;
    const id = record ? overlay.idOf(record) : edit.id;
    const known = this.rows.get(id);
    const rekey = id === edit.id ? undefined : ([edit.id, id] as const);
    if (!known && (this.#absenceOf(id) ?? DROPPED).removedAt > startedAt)
      return overlay.write({ rekey }, label);
    if (record) this.#absent.delete(id);
    else if (!known) this.markUnseen(id);

    let row = overlay.withId(withFields(edit.fields as Row, record), id);
    if (known && !rekey && (this.clock.news.get(id) ?? NO_NEWS).addedAt < startedAt) {
      row = withFields(known, this.#fieldsToSet(answer, known));
    } else if (known) {
      // The server can only have told of the row after it had made it.
      row = this.lead(record, known) > 0 ? withFields(known, row) : withFields(row, known);
    }
    this.#noteAnswer(id, row, record, now, { createdAt: now, wholeAt: 0, removedAt: 0 });
    overlay.write({ rekey, upsert: [preferKnown(row, overlay.shownRow(edit.id))] }, label);
  }

  /** The rule for an answer: the higher version wins, and else a newer row keeps all but the edit's fields. */
  #fieldsToSet(answer: Answer, known: Row | undefined): Row {
    const sent = answer.edit.fields as Row;
    const lead = this.lead(answer.record, known);
    if (lead < 0) return {};
    const all = withFields(sent, answer.record);
    if (lead > 0 || !this.#wasOvertaken(answer)) return all;
    return Object.fromEntries(Object.keys(sent).map((field) => [field, all[field]]));
  }

  /** Whether the row that the table has may be newer than the one in this answer. */
  #wasOvertaken({ edit, startedAt, firstStartedAt = Infinity }: Answer): boolean {
    const { pushedAt, broughtAt } = this.clock.news.get(edit.id) ?? NO_NEWS;
    // No news is kept from before the record had changes here, so then any read may have brought it.
    return pushedAt > startedAt || (firstStartedAt ? broughtAt : this.#broughtAt) > firstStartedAt;
  }

  #noteAnswer(
    id: EntityId,
    set: Row,
    record: Row | undefined,
    now: number,
    more?: Partial<News>,
  ): void {
    this.clock.note(id, now, ({ fields, versionedAt }) => ({
      ...more,
      answeredAt: now,
      versionedAt: isNaN(this.versionOf(record)) ? versionedAt : now,
      fields: {
        ...fields,
        ...Object.fromEntries(
          Object.entries(set).map(([field, value]) => [field, [value, now] as const]),
        ),
      },
    }));
  }

  /** Above zero if `row` is newer than `known`, below if it is older, and `NaN` if versions do not say. */
  lead(row: Row | undefined, known: Row | undefined): number {
    return known ? this.versionOf(row) - this.versionOf(known) : NaN;
  }

  #absenceOf(id: EntityId): Absence | undefined {
    return (
      this.#absent.get(id) ?? (this.rows.has(id) ? undefined : this.#absent.get(otherSpelling(id)))
    );
  }
}
