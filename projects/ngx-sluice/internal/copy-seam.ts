import type { Subject } from 'rxjs';

// All that a remote collection and its offline copy know of each other. Times are those of the table's clock.

type Id = string | number;
type Row = Readonly<Record<string, unknown>>;

/** Something that the server has said. */
export type Arrival =
  | { readonly rows: readonly Row[]; readonly form?: 'whole' | 'summary' }
  | { readonly removedIds: readonly Id[] }
  | {
      readonly successes: readonly {
        readonly edit: { readonly kind: string; readonly id: Id; readonly fields?: Row };
        readonly record?: Row;
        readonly firstSentAt?: number;
      }[];
      /** That of the change, if this tab has sent it. */
      readonly token?: string;
    };

/** What one key of a query or a lookup shows, without the pending changes. It is the same object until that changes. */
export interface SavedResult {
  readonly query: string;
  readonly params: unknown;
  /** When its read began. */
  readonly readAt: number;
  readonly ids: readonly Id[];
  /** What else a query needs to show it. */
  readonly answer?: object;
}

/** The copy, as its collection sees it. */
export interface CopyPort<Rows> {
  readonly maxAge: number;
  /** Comes first at each push, and when a key is opened. The rows are then those of whoever is the owner now. */
  followOwner(): void;
  /** The table has taken this in. `before` has the confirmed rows as they were. */
  accepted(arrival: Arrival, before: Rows, startedAt: number | undefined): void;
  /** A load has completed with these rows. */
  loaded(ids: Iterable<Id>, startedAt: number): void;
  /** A result may have changed, or whether it is watched. */
  touched(): void;
  evicted(result: SavedResult): void;
  /** A query or a lookup has been made. */
  added(query: string): void;
}

/** A collection's queries and lookups, as its copy sees them. */
export interface CopiedResults {
  /** By name, what shows a stored result, unless its key has one already. */
  readonly restorers: Map<string, (result: SavedResult) => void>;
  readonly keys: Iterable<{ toCopy(): SavedResult | undefined }>;
  readonly watched: CopiedResults['keys'];
  /** `wholeAt` is when this tab last began a read that gave the whole of the row. */
  originOf(id: Id): { readonly wholeAt?: number };
  /** Says that `load` does not hold this row. */
  adopts(id: Id): boolean;
  /** Emit here to empty the results, as a reset does. */
  readonly clears$: Subject<void>;
}

/** The keys under which a remote collection and a remote value have their inside. */
export const PARTS = /* @__PURE__ */ Symbol('parts');
export const VALUE_PARTS = /* @__PURE__ */ Symbol('value parts');
