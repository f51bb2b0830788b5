import { SluiceError } from 'ngx-sluice';
import {
  type ɵChange as Change,
  ɵidsOf as idsOf,
  ɵisEqual as isEqual,
  type ɵOutboxEvent as OutboxEvent,
  ɵRecentMap as RecentMap,
  ɵstartBackgroundTimer as startBackgroundTimer,
} from 'ngx-sluice/internal';
import { UNREADABLE_CHANGE } from '../error-codes';
import type { Host } from '../host';
import { Backlog, type Tracked } from './backlog';
import type { Cursor, Findings, Renaming } from './database';
import { type Entry, type Place, type StoredEntry, toEntry, tokenOf } from './entry';
import { fromEntry, placeholderFor } from './read-entry';

/** How long the message that says how a change ended may lag behind the removal of its entry. */
const GRACE_MS = 1000;

/**
 * Keeps a queue's changes and one owner's entries in step. One transaction runs at a time: it writes all
 * that this tab has done since the last, and reads what the others have.
 */
export class StoredChanges {
  /** By token. */
  readonly tracked = new Map<string, Tracked>();
  /** Until then a new change cannot know what stands before it. */
  hasRead = false;

  #next = new Backlog();
  #running?: Backlog;
  #isDue = false;
  #isClosed = false;
  #cursor?: Cursor;
  readonly #inMemory = new Set<Tracked>();
  /** It remembers enough to outlast any read or message that was under way when a change ended. */
  readonly #ended = new RecentMap<string, { erase: boolean }>();
  /** The changes whose entries have gone with no word of why, and when that was seen. */
  readonly #missing = new Map<Tracked, number>();
  #soon?: Promise<unknown>;
  #graceTimer?: ReturnType<typeof setTimeout>;

  /** `announce` tells the other tabs of the changes whose entries this one has written, or has found lost. */
  constructor(
    private readonly host: Host,
    private readonly place: Place,
    private readonly announce: (tokens: string[], areLost?: true) => void,
  ) {}

  /** Resolves when all that this tab has done so far is written, or has failed to be. */
  get saved(): Promise<boolean> | undefined {
    return this.#isDue ? this.#next.done : this.#running?.done;
  }

  /** Resolves to whether the change was stored. */
  append(change: Change): Promise<boolean> {
    const tracked = this.tracked.get(change.token) ?? { change, where: 'storing' };
    this.tracked.set(
      change.token,
      Object.assign(tracked, { change, where: 'storing', isOwn: true, isSentEarly: false }),
    );
    this.#inMemory.delete(tracked);
    const { appends } = this.#schedule();
    const earlier = appends.get(tracked);
    // Queued again, it goes to the end.
    appends.delete(tracked);
    return new Promise((resolve) =>
      appends.set(tracked, (isStored) => (earlier?.(isStored), resolve(isStored))),
    );
  }

  /** Takes a change's new version. With `rewrite`, so does its entry. */
  update(change: Change, rewrite: boolean): void {
    const tracked = this.tracked.get(change.token);
    if (!tracked) return;
    tracked.change = change;
    if (rewrite && tracked.where !== 'memory') this.#schedule().rewrites.add(tracked);
  }

  /** Lets go of a change. With `erase`, its entry goes too, in one transaction with its new id. */
  forget(token: string, erase: boolean, renaming?: Pick<Renaming, 'newId' | 'isKept'>): void {
    const tracked = this.tracked.get(token);
    this.#ended.set(token, { erase });
    if (!tracked) return;
    this.tracked.delete(token);
    this.#inMemory.delete(tracked);
    this.#missing.delete(tracked);
    const { change, entry } = tracked;
    // The sender may die before it writes the new id, under which this tab may be about to store changes.
    if (renaming && (erase || (entry && renaming.newId !== change.id)))
      this.#schedule().renamings.push({
        id: change.id,
        ...renaming,
        time: Date.now(),
        ...(!erase && { token, needs: entry }),
      });
    if (!erase) return;
    this.#next.refuse(tracked);
    this.#schedule().removals.add(tracked);
  }

  hasEnded(token: string): boolean {
    return !!this.#ended.get(token);
  }

  /** Reads the new entries, and these changes' own. Resolves to whether it could. */
  read(tokens: readonly string[] = []): Promise<boolean> {
    this.#schedule();
    for (const token of tokens) {
      const tracked = this.tracked.get(token);
      if (tracked) this.#next.reads.add(tracked);
    }
    return this.#next.done;
  }

  readAll(): Promise<boolean> {
    this.#schedule().readsAll = true;
    return this.#next.done;
  }

  /** Gives other tabs a moment to finish their writes. */
  readAllSoon(): Promise<unknown> {
    return (this.#soon ??= new Promise((resolve) =>
      startBackgroundTimer(() => resolve(true), GRACE_MS),
    ).then(() => {
      this.#soon = undefined;
      return this.#isClosed || this.readAll();
    }));
  }

  /** Whether the change's entry is still there, or `undefined` if the database fails. */
  async check(token: string): Promise<boolean | undefined> {
    return (await this.read([token]))
      ? !this.#missing.has(this.tracked.get(token) as Tracked)
      : undefined;
  }

  /** What is still to be written is, and nothing more reaches the queue. */
  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#graceTimer);
  }

  #schedule(): Backlog {
    if (!this.#isDue && !this.#running) {
      this.host.outsideZone(() => void Promise.resolve().then(() => this.#run()));
    }
    this.#isDue = true;
    return this.#next;
  }

  async #run(): Promise<void> {
    while (this.#isDue) {
      const backlog = (this.#running = this.#next);
      this.#next = new Backlog();
      this.#isDue = false;
      // A change leaves only once the offline copy has what it came to.
      if (backlog.removals.size > 0 && this.host.copy) await this.host.copy.whenSaved();
      const findings = await this.#transact(backlog);
      this.hasRead = true;
      try {
        const events = findings ? this.#succeed(backlog, findings) : this.#fail(backlog);
        if (!this.#isClosed) this.host.dispatch(events);
      } catch (error) {
        // The collection's subscribers ran in there, and must not be able to stop the queue.
        this.host.report(error);
      }
      backlog.finish(!!findings);
    }
    this.#running = undefined;
  }

  async #transact(backlog: Backlog): Promise<Findings | undefined> {
    // A stored change could be sent by another tab, ahead of its record's earlier one in memory.
    const unstoredIds = new Set(
      [...this.#inMemory].flatMap(({ change }) =>
        change.state === 'pending' ? idsOf(change) : [],
      ),
    );
    const entryFor = (tracked: Tracked): Entry | undefined => {
      const { change, entry } = tracked;
      const ids = idsOf(change);
      try {
        if (!ids.some((id) => unstoredIds.has(id)))
          return toEntry(change, this.place, entry && change.born);
      } catch (cause) {
        this.host.report(this.host.notStored(cause));
      }
      for (const id of ids) unstoredIds.add(id);
      return void this.#keepInMemory(backlog, tracked);
    };
    try {
      return await this.host.platform.carryOut(
        backlog.toPlan(this.place, this.#cursor, entryFor),
        this.place,
      );
    } catch (cause) {
      return void this.host.storageFailed(cause);
    }
  }

  #keepInMemory(backlog: Backlog, tracked: Tracked): void {
    backlog.refuse(tracked);
    tracked.where = 'memory';
    if (this.tracked.has(tracked.change.token)) this.#inMemory.add(tracked);
  }

  #fail(backlog: Backlog): OutboxEvent[] {
    // On a full disk, the rest may well succeed without the new entries.
    const triesAgain = backlog.appends.size > 0;
    for (const tracked of [...backlog.appends.keys()]) this.#keepInMemory(backlog, tracked);
    this.#next.inherit(backlog);
    this.#isDue ||= triesAgain && backlog.hasWrites;
    return [];
  }

  #succeed(backlog: Backlog, findings: Findings): Iterable<OutboxEvent> {
    const { entries, end } = findings;
    const byToken = new Map(entries.map((entry) => [tokenOf(entry), entry]));
    const placings: OutboxEvent[] = [];
    const { hasWrites, writtenTokens } = backlog;
    let lastPlace = this.#cursor?.order ?? 0;
    if (end.connection !== this.#cursor?.connection || end.order > this.#cursor.order)
      this.#cursor = end;
    for (const [tracked, resolve] of backlog.appends) {
      const { change } = tracked;
      const entry = byToken.get(change.token);
      // If two tabs retried it at once, the entry may be the other's, and is taken in later.
      if (entry && (entry.idempotencyKey === change.idempotencyKey || !tracked.entry)) {
        const { order } = (tracked.entry = entry);
        const born = Math.min(change.born, order);
        // Queued once more since, it stays at the end. Another tab's entry may stand before this tab's others.
        if (this.#next.appends.has(tracked))
          placings.push({ type: 'altered', change, fields: { born } });
        else if (order > lastPlace)
          placings.push({ type: 'altered', change, fields: { order, born } });
        else
          placings.push({
            type: 'rewritten',
            change,
            fields: { order, born, isInDoubt: change.isInDoubt },
          });
        lastPlace = Math.max(lastPlace, order);
      }
      if (!this.#next.appends.has(tracked)) tracked.where = 'stored';
      resolve(true);
    }
    for (const tracked of backlog.rewrites) {
      const entry = byToken.get(tracked.change.token);
      if (entry && entry.order === tracked.entry?.order) tracked.entry = entry;
    }
    for (const guard of findings.strayGuards) this.#schedule().strays.push(guard);
    if (backlog.appends.size > 0) this.host.isStorageFailing = false;
    if (hasWrites) this.announce(writtenTokens);
    return this.#eventsOf(backlog, findings, byToken, placings);
  }

  /** A generator, since each event may alter the changes that the next ones are about. */
  *#eventsOf(
    backlog: Backlog,
    { entries, renamings, isWhole }: Findings,
    byToken: ReadonlyMap<string, StoredEntry>,
    placings: OutboxEvent[],
  ): Iterable<OutboxEvent> {
    yield* placings;
    for (const renaming of renamings) yield { type: 'renamed', ...renaming };
    if (entries.length === 0)
      this.host.platform.forgetOldIds(renamings, this.place).catch(() => undefined);
    for (const entry of entries) {
      const event = this.#eventOf(entry, backlog.readsAll);
      if (event) yield event;
    }
    for (const { token, newId } of renamings) {
      const tracked = this.tracked.get(token as string);
      if (tracked) tracked.newId = newId;
    }
    const lost: string[] = [];
    for (const tracked of isWhole
      ? [...this.tracked.values()]
      : [...backlog.reads, ...backlog.appends.keys()]) {
      const { change, where } = tracked;
      const since = this.#missing.get(tracked);
      if (byToken.has(change.token) || where !== 'stored' || !this.tracked.has(change.token)) {
        this.#missing.delete(tracked);
      } else if (isWhole && since !== undefined && performance.now() - since >= GRACE_MS) {
        lost.push(change.token);
        // Only the server can say now what became of it.
        yield* [{ type: 'dropped', change }, { type: 'missed' }] as const;
      } else {
        this.#missing.set(tracked, since ?? performance.now());
        this.#graceTimer ??= this.host.outsideZone(() =>
          setTimeout(() => this.#endGrace(), GRACE_MS),
        );
      }
    }
    // A hidden tab does not look by itself.
    if (lost.length > 0) this.announce(lost, true);
  }

  /** What an entry tells the queue that it does not know yet. */
  #eventOf(entry: StoredEntry, readsAll: boolean): OutboxEvent | undefined {
    const token = tokenOf(entry);
    const tracked = this.tracked.get(token);
    if (!tracked) {
      const ended = this.#ended.get(token);
      // Another tab may have moved it to the end before it heard of the ending.
      if (ended?.erase) return void this.#schedule().strays.push(entry);
      // If a whole read still finds an ended change, its sender has died. It must go again, in its turn.
      if (ended && !readsAll) return undefined;
      const change = this.#read(entry);
      this.tracked.set(token, {
        change,
        entry,
        where: 'stored',
        isUnreadable: change.state === 'held',
      });
      // Or its removal has only just followed this read, and was announced while it was not tracked.
      if (ended) void this.read([token]);
      return { type: 'found', change };
    }
    const { change, entry: last } = tracked;
    // Another tab's retry is about to win over this one's, and the cursor has passed its entry.
    if (tracked.where === 'storing' && last && last.order !== entry.order) void this.readAll();
    if (tracked.where !== 'stored' || this.#next.isAheadFor(tracked)) return undefined;
    if (last && isSameEntry(last, entry)) {
      tracked.entry = entry;
      if (isEqual(last.base, entry.base)) return undefined;
      return { type: 'altered', change, fields: { base: this.#read(entry).base } };
    }
    const read = this.#read(entry);
    const { fixed, waitsFor, base, isInDoubt } = read;
    // A tab may have retried a bulk action just before one of its records was removed. Unsent, it loses that too.
    const hasLostRecord =
      !tracked.isUnreadable && !fixed && !isInDoubt && idsOf(change).length < idsOf(read).length;
    // A change behind a failed create fails in each tab, and its entry need not say so.
    const { state, error } =
      change.state === 'failed' && last?.order === read.order ? change : read;
    tracked.entry = entry;
    tracked.isUnreadable = read.state === 'held';
    const fields = {
      ...read,
      ...{ id: change.id, state, error, attemptError: undefined, fixed, waitsFor, base },
      action: (hasLostRecord ? change : read).action,
      isInDoubt: isInDoubt || (change.isInDoubt && change.idempotencyKey === read.idempotencyKey),
    };
    return { type: 'rewritten', change, fields };
  }

  #read(entry: StoredEntry): Change {
    try {
      return fromEntry(entry, this.place);
    } catch (cause) {
      const error = new SluiceError(
        UNREADABLE_CHANGE,
        `${this.host.subject}: change ${entry.order}`,
        (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
          `cannot be read (${cause}). It is kept, and its record's later changes wait for it.`,
        { cause },
      );
      // An `ErrorHandler` must not run in the middle of a step.
      if (!this.tracked.has(tokenOf(entry))) queueMicrotask(() => this.host.report(error));
      return placeholderFor(entry, error);
    }
  }

  #endGrace(): void {
    this.#graceTimer = undefined;
    if (this.#missing.size > 0) void this.readAll();
  }
}

function isSameEntry(a: StoredEntry, b: StoredEntry): boolean {
  const parts = ['order', 'input', 'failure', 'idempotencyKey', 'fixed', 'ids'] as const;
  return a.base?.lineage === b.base?.lineage && parts.every((part) => isEqual(a[part], b[part]));
}
