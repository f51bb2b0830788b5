import type { Effect, Store, StoreHandle } from 'ngx-sluice';
import type { Entities, EntityId } from 'ngx-sluice/entities';
import {
  type ɵCopiedResults as CopiedResults,
  type ɵCopyPort as CopyPort,
  ɵotherSpelling as otherSpelling,
  type ɵRestorer as Restorer,
  type ɵSavedResult as SavedResult,
} from 'ngx-sluice/internal';

export { ɵrowOf as rowOf } from 'ngx-sluice/internal';

export type Row = Readonly<Record<string, unknown>>;
export type Rows = Entities<Row, EntityId>;
type State = Record<PropertyKey, unknown>;

/** The inside of a remote collection, or of a remote value, which is a table of one row. */
export interface Collection {
  readonly setup: {
    readonly handle: StoreHandle<State>;
    readonly name: string;
    readonly label: string;
    readonly idKey: string;
    readonly options: {
      readonly load?: unknown;
      readonly outbox?: unknown;
      readonly versionOf?: (row: Row) => number | undefined;
    };
    readonly observer?: CopiedResults;
    copy?: CopyPort<Rows>;
    /** A store that is hidden from DevTools, and ends with the application's. */
    newStore(): Store<object>;
    rowsIn(state: object): Rows;
    patchOf(rows: Rows): State;
  };
  /** The rows that it began with. */
  readonly initial: Rows;
  readonly table: Restorer<Row> & {
    readonly rows: Rows;
    tick(): number;
    accept(label: string, read: { readonly rows: [] }, startedAt: 0): void;
    clear(): void;
  };
  /** The queued changes by token, and their records. */
  readonly lanes: { readonly jobs: ReadonlyMap<string, unknown>; ids(): Iterable<EntityId> };
  readonly queue: { step(work: () => void): void };
  readonly loads: Partial<Record<'loadMore', Load>> & { readonly load: Load };
}

type Load = Effect<unknown, unknown>;

/** A collection that has queries and no `load` has only their results. */
export function hasList({ observer, options }: Collection['setup']): boolean {
  return !observer || !!options.load;
}

export function resultsOf(keys: CopiedResults['keys'] = []): SavedResult[] {
  return [...keys].flatMap((key) => key.toCopy() ?? []);
}

/** One value for both spellings of an id, `7` and `'7'`. */
export function keyOf(id: EntityId): EntityId {
  return typeof id === 'string' ? otherSpelling(id) : id;
}
