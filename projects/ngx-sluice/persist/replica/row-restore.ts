import type { StoreHandle } from 'ngx-sluice';
import { Entities, type EntityId } from 'ngx-sluice/entities';
import { ɵisEqual as isEqual, type ɵRestorer as Restorer } from 'ngx-sluice/internal';
import type { PlainObject } from '../text/plain-object';

type Rows = Entities<object, EntityId>;

/** A read of a remote collection's stored rows. Make it before the storage is read. */
export class RowRestore {
  readonly #key: string;
  readonly #initial: Rows;
  readonly #sweptAt: number;
  readonly #close: () => void;
  #wasReplaced = false;

  constructor(
    private readonly handle: StoreHandle<PlainObject>,
    private readonly table: Restorer,
  ) {
    const key = (this.#key = String(table.key));
    const closeRead = table.openRead(0);
    const watch = handle.changes$.subscribe(({ previous, state, origin, label }) => {
      // What the application itself writes there is its own affair, and wins as under any other key.
      const isForeign = origin === 'app' && !label?.startsWith(`${key}.`);
      this.#wasReplaced ||= isForeign && previous[key] !== state[key];
      // A blocked storage keeps the restore open for good.
      if (this.isSuperseded) closeRead();
    });
    watch.add(closeRead);
    this.#initial = handle.confirmed[key] as Rows;
    this.#sweptAt = table.sweptAt;
    this.#close = () => watch.unsubscribe();
  }

  /** Whether the key's value is whole without the stored one. */
  get isSuperseded(): boolean {
    return this.#wasReplaced || this.table.sweptAt > this.#sweptAt;
  }

  /**
   * The value that the key is to have: `stored`, under all that has been learnt since. It is `stored` itself
   * if that changes nothing. It writes nothing, and may be called again with a later stored value.
   */
  merge(stored: unknown): unknown {
    const { table } = this;
    const rows = this.handle.confirmed[this.#key] as Rows;
    if (this.isSuperseded) return rows;
    // A value of another shape cannot be merged, and goes by the rule for any other key.
    if (!(stored instanceof Entities) || stored.idKey !== rows.idKey)
      return rows === this.#initial ? stored : rows;
    let merged = stored as Rows;
    for (const id of table.news.keys()) {
      const old = merged.get(id);
      const row = old ? table.newestOf(id, old, 0, rows.get(id)) : rows.get(id);
      // An answer about a row that was not yet known has met no version to be compared with.
      const isOldBest = row && old && (table.lead(row, old) < 0 || isEqual(row, old));
      if (!isOldBest) merged = row ? merged.upsert([row]) : merged.remove(id);
    }
    return merged;
  }

  end(): void {
    this.#wasReplaced = true;
    this.#close();
  }
}
