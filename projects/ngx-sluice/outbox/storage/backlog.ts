import type { Cursor, Plan, Renaming } from './database';
import { type Entry, type Place, type StoredEntry, toEntry } from './entry';
import type { Tracked } from './intake';

/** What the next transaction is to do. */
export class Backlog {
  /** New and retried changes, each with what resolves its `stored`. */
  readonly appends = new Map<Tracked, (isStored: boolean) => void>();
  readonly rewrites = new Set<Tracked>();
  readonly removals = new Set<Tracked>();
  readonly renamings: Renaming[] = [];
  readonly reads = new Set<Tracked>();
  readsAll = false;
  /** Resolves to whether the transaction succeeded. */
  readonly done: Promise<boolean>;
  finish!: (hasSucceeded: boolean) => void;

  constructor() {
    this.done = new Promise((resolve) => (this.finish = resolve));
  }

  get hasWrites(): boolean {
    return this.appends.size + this.rewrites.size + this.removals.size + this.renamings.length > 0;
  }

  /** Whether this tab knows something newer of the change than the database does. */
  isAheadFor(tracked: Tracked): boolean {
    return this.appends.has(tracked) || this.rewrites.has(tracked);
  }

  /** Takes over what a failed transaction left undone, but for its appends. */
  inherit(failed: Backlog): void {
    for (const tracked of failed.rewrites) this.rewrites.add(tracked);
    for (const tracked of failed.removals) this.removals.add(tracked);
    this.renamings.push(...failed.renamings);
    this.readsAll ||= failed.readsAll;
  }

  /** `entryFor` may refuse a change, which then leaves `appends`. */
  toPlan(
    place: Place,
    cursor: Cursor | undefined,
    entryFor: (tracked: Tracked) => Entry | undefined,
  ): Plan {
    const append = [...this.appends.keys()].flatMap((tracked) => {
      const entry = entryFor(tracked);
      return entry ? [{ entry, replaces: tracked.entry }] : [];
    });
    const rewrite = [...this.rewrites].flatMap((tracked) => {
      const { change, entry, where } = tracked;
      if (!entry || where !== 'stored' || this.removals.has(tracked)) return [];
      return [{ entry: toEntry(change, place, change.born), replaces: entry }];
    });
    return {
      append,
      rewrite,
      remove: entriesOf(this.removals),
      rename: this.renamings,
      read: [...entriesOf(this.reads), ...rewrite.map(({ replaces }) => replaces)].map(
        ({ order }) => order,
      ),
      after: this.readsAll ? undefined : cursor,
    };
  }
}

function entriesOf(changes: Iterable<Tracked>): StoredEntry[] {
  return [...changes].flatMap(({ entry }) => entry ?? []);
}
