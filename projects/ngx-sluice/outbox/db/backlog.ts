import type { ɵChange as Change } from 'ngx-sluice/internal';
import type { Cursor, Plan } from './database';
import { type Entry, type Place, type StoredEntry, toEntry } from './entry';

/** A change of this tab's queue, and how it stands with the database. */
export interface Tracked {
  change: Change;
  /** Its entry as last read, if it has one. */
  entry?: StoredEntry;
  /** `storing` is on its way to the database. One that stays in `memory` is this tab's to send. */
  where: 'storing' | 'stored' | 'memory';
  /** Whether it was made or retried in this tab. */
  isOwn?: boolean;
  /** Its change is only a placeholder, and must never be written over its entry. */
  isUnreadable?: boolean;
  /** It has been sent, though its place in the queue would not tell the next sender so. */
  isSentEarly?: boolean;
  /** The server's id, if it is a create that has succeeded and whose sender has not removed it. */
  newId?: Change['id'];
}

/** What the next transaction is to do. */
export class Backlog {
  /** New and retried changes, each with what resolves its `stored`. */
  readonly appends = new Map<Tracked, (isStored: boolean) => void>();
  readonly rewrites = new Set<Tracked>();
  readonly removals = new Set<Tracked>();
  readonly renamings: Plan['rename'][number][] = [];
  /** Entries and guards that have outlived their changes. */
  readonly strays: StoredEntry[] = [];
  readonly reads = new Set<Tracked>();
  readsAll = false;
  /** Resolves to whether the transaction succeeded. */
  readonly done: Promise<boolean>;
  finish!: (hasSucceeded: boolean) => void;

  constructor() {
    this.done = new Promise((resolve) => (this.finish = resolve));
  }

  get hasWrites(): boolean {
    const { appends, rewrites, removals, renamings, strays } = this;
    return appends.size + rewrites.size + removals.size + renamings.length + strays.length > 0;
  }

  /** With those of the guards that go, which an earlier release lists. Ask before the changes get their new entries. */
  get writtenTokens(): string[] {
    const { appends, rewrites, removals, strays } = this;
    const guards = entriesOf([...appends.keys(), ...removals]).flatMap(({ guards = [] }) => guards);
    const changes = [...appends.keys(), ...rewrites, ...removals].map(({ change }) => change);
    return [...changes, ...guards, ...strays].map(({ token }) => token);
  }

  /** The change is not to be appended after all. */
  refuse(tracked: Tracked): void {
    this.appends.get(tracked)?.(false);
    this.appends.delete(tracked);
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
      const { change, entry, where, isUnreadable, isSentEarly } = tracked;
      if (!entry || where !== 'stored' || isUnreadable || this.removals.has(tracked)) return [];
      const doubt = isSentEarly && change.state === 'pending' && { inDoubt: true };
      return [{ entry: { ...toEntry(change, place, change.born), ...doubt }, replaces: entry }];
    });
    return {
      append,
      rewrite,
      remove: entriesOf(this.removals).concat(this.strays),
      rename: this.renamings,
      read: [...entriesOf(this.reads), ...rewrite.map(({ replaces }) => replaces)],
      after: this.readsAll ? undefined : cursor,
    };
  }
}

function entriesOf(changes: Iterable<Tracked>): StoredEntry[] {
  return [...changes].flatMap(({ entry }) => entry ?? []);
}
