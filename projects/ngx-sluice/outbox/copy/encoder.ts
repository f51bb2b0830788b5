import type { EntityId } from 'ngx-sluice/entities';
import { type Collection, keyOf, type Row, rowOf } from './collection';
import { type Fact, factOfRows } from './facts';
import { type CopyRecord, recordsOf } from './records';

/** A record costs a restore about as much as this many rows. */
export const RECORD_WEIGHT = 10;

/** Hears of each row, by its id, and each result that is left out. */
type Refused = (id: EntityId | undefined, cause: unknown) => void;

/** Turns one copy's facts into records, and keeps the rows out that cannot be stored. */
export class Encoder {
  /** About how much the log holds, counted in rows. */
  weight = 0;
  readonly #collection: Collection;
  readonly #refused: Refused;
  readonly #refusedKeys = new Set<EntityId>();

  constructor(collection: Collection, refused: Refused) {
    this.#collection = collection;
    this.#refused = refused;
  }

  /** Call it as the fact is learnt. Some fields cannot bring back a row that the log lacks, so this gives the whole. */
  wholeRowsFor(fact: Fact): Fact[] {
    if (this.#refusedKeys.size === 0 || fact.type !== 'edits') return [];
    const rows = [...fact.rows]
      .map(this.#idOf)
      .filter((id) => this.#refusedKeys.delete(keyOf(id)))
      .flatMap<Row>((id) => rowOf(this.#collection.table.rows, id) ?? []);
    return [factOfRows(rows, fact.at)];
  }

  /** Passes `undefined` on. */
  *recordsOf(facts: Iterable<Fact | undefined>): Iterable<CopyRecord | undefined> {
    const ids: EntityId[] = [];
    const refuse = (cause: unknown, row?: Row): void => {
      if (row) ids.push(this.#idOf(row));
      this.#refused(row && this.#idOf(row), cause);
    };
    for (const fact of facts) {
      if (!fact) {
        yield undefined;
        continue;
      }
      for (const [record, size] of recordsOf(fact, refuse)) {
        this.weight += RECORD_WEIGHT + size;
        yield record;
      }
      if (ids.length === 0) continue;
      for (const id of ids) this.#refusedKeys.add(keyOf(id));
      // The row as it was must not pass for the row as it is.
      yield* this.recordsOf([{ type: 'removal', at: fact.at, ids: ids.splice(0) }]);
    }
  }

  readonly #idOf = (row: Row): EntityId => row[this.#collection.setup.idKey] as EntityId;
}
