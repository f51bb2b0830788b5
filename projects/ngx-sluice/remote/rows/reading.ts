import type { EntityId } from 'ngx-sluice/entities';
import type { ConfirmedRows, Fact } from './confirmed-rows';
import { haveSameData, otherSpelling, preferKnown, type Row, type Rows, withFields } from './row';

/** The sum of the facts about one record. */
interface News {
  readonly isRemoved?: boolean;
  readonly isNew?: boolean;
  /** Whether the confirmed row is whole and newer. If not, only `fields` are. */
  readonly isWhole?: boolean;
  readonly fields?: Row;
  /** Those of `fields` that no answer with a version has followed, so a higher one proves nothing. */
  readonly unversioned?: Row;
}

/** One request of `load` or `loadMore`, or a restore. Its pages undo nothing that was learnt after it began. */
export class Reading {
  readonly #news = new Map<EntityId, News>();
  /** In the server's order. */
  readonly #brought = new Set<EntityId>();
  readonly #newFacts: () => Fact[];

  constructor(
    private readonly rows: ConfirmedRows,
    private readonly kind: 'load' | 'loadMore' | 'restore',
  ) {
    this.#newFacts = rows.facts.reader();
  }

  applyPage(page: readonly Row[]): void {
    const { overlay, facts, label } = this.rows;
    let { confirmed } = overlay;
    const upsert: Row[] = [];
    this.#catchUp();
    for (const loaded of page) {
      const id = overlay.idOf(loaded);
      let news = this.#news.get(id);
      const other = confirmed.has(id) ? id : otherSpelling(id);
      if (other !== id) {
        // The server's spelling of the id replaces ours.
        news ??= this.#news.get(other);
        confirmed = confirmed.update(other, { [overlay.idKey]: id });
      }
      const known = confirmed.get(id);
      const row = this.#reconcile(loaded, known, news);
      if (!row) continue;
      upsert.push(preferKnown(overlay.withId(row, id), known));
      this.rows.markShown(id);
      if (this.kind === 'load') this.#brought.add(id);
      facts.add({ id, kind: this.kind === 'load' ? 'loaded' : 'loadedMore' });
    }
    overlay.replace(confirmed.upsert(upsert), `${label}.${this.kind}`);
  }

  /**
   * Puts the rows in the server's order, and removes those of which nothing has been heard. An edit is no
   * reason to keep a row of another query.
   */
  complete(query: unknown): void {
    const { rows } = this;
    const { overlay, label } = rows;
    const { confirmed } = overlay;
    const isSameQuery = haveSameData(query, rows.completedQuery);
    rows.completedQuery = query;
    rows.completedLoads++;
    this.#catchUp();
    const [kept, dropped]: EntityId[][] = [[], []];
    for (const id of confirmed.ids) {
      const news = this.#news.get(id);
      if (this.#brought.has(id)) continue;
      (news && (isSameQuery || news.isWhole || news.isNew) ? kept : dropped).push(id);
    }
    rows.markDropped(dropped);
    const ids = [...this.#brought, ...kept].filter((id) => confirmed.has(id));
    if (ids.length === confirmed.size && ids.every((id, at) => id === confirmed.ids[at])) return;
    overlay.replace(confirmed.setAll(ids.map((id) => confirmed.get(id) as Row)), `${label}.load`);
  }

  /** The stored rows, under what has been learnt since. Rows that they lack go behind them. */
  over(stored: Rows): Rows {
    const { confirmed } = this.rows.overlay;
    const [upsert, removed]: [Row[], EntityId[]] = [[], []];
    this.#catchUp();
    for (const [id, news] of this.#news) {
      const [old, known] = [stored.get(id), confirmed.get(id)];
      const row = old ? this.#reconcile(old, known, news) : known;
      if (!row) removed.push(id);
      // An answer about a row that was not yet known has met no version to be compared with.
      else if (!(this.rows.lead(row, old) < 0)) upsert.push(preferKnown(row, old));
    }
    return stored.upsert(upsert).remove(removed);
  }

  #reconcile(loaded: Row, known: Row | undefined, news: News | undefined): Row | undefined {
    if (news?.isRemoved) return undefined;
    const lead = this.rows.lead(loaded, known);
    if (lead < 0) return known;
    if (!news) return loaded;
    if (lead > 0) return withFields(loaded, news.unversioned);
    return news.isWhole && known ? known : withFields(loaded, news.fields);
  }

  #catchUp(): void {
    for (const fact of this.#newFacts()) {
      // Among themselves, the calls of `loadMore` go by call order.
      if (fact.kind === 'loadedMore' && this.kind === 'loadMore') continue;
      if (fact.kind === 'loaded' && this.kind !== 'restore') continue;
      this.#news.set(fact.id, withFact(this.#news.get(fact.id), fact));
    }
  }
}

function withFact(news: News = {}, fact: Fact): News {
  switch (fact.kind) {
    case 'removed':
      return { isRemoved: true };
    case 'received':
    case 'loaded':
    case 'loadedMore':
      return { isWhole: true, unversioned: news.unversioned };
    default:
      return {
        ...(fact.kind === 'updated' ? news : { isNew: true }),
        fields: { ...news.fields, ...fact.fields },
        unversioned: fact.hasVersion ? undefined : { ...news.unversioned, ...fact.fields },
      };
  }
}
