import type { Host } from '../seam/host';
import type { Change } from '../seam/remote-types';
import { Backlog } from './backlog';
import { carryOut, type Cursor, type Findings, forgetOldIds, type Renaming } from './database';
import { type Entry, type Place, toEntry, tokenOf } from './entry';
import { Intake, type Tracked } from './intake';

/** How long the message that says how a change ended may lag behind the removal of its entry. */
const GRACE_MS = 1000;

/**
 * Keeps a collection's queue and one owner's entries in step. One transaction runs at a time: it writes
 * all that this tab has done since the last, and reads what the others have.
 */
export class Mirror {
  readonly intake: Intake;
  /** Until then a new change cannot know what stands before it. */
  hasRead = false;

  #next = new Backlog();
  #running?: Backlog;
  #isDue = false;
  #isClosed = false;
  #cursor?: Cursor;
  readonly #inMemory = new Set<Change>();
  /** The changes whose entries have gone with no word of why, and when that was seen. */
  readonly #missing = new Map<Tracked, number>();
  #graceTimer?: ReturnType<typeof setTimeout>;

  /** `announce` tells the other tabs of the changes whose entries this one has written. */
  constructor(
    private readonly host: Host,
    private readonly place: Place,
    private readonly announce: (tokens: string[]) => void,
  ) {
    this.intake = new Intake(host, place);
  }

  /** Resolves when all that this tab has done so far is written, or has failed to be. */
  get saved(): Promise<unknown> | undefined {
    return this.#isDue ? this.#next.done : this.#running?.done;
  }

  append(change: Change): Promise<boolean> {
    const stored = Promise.resolve(false);
    const tracked = this.intake.tracked.get(change.token) ?? { change, where: 'storing', stored };
    this.intake.tracked.set(change.token, tracked);
    this.#inMemory.delete(change);
    tracked.where = 'storing';
    if (!this.#next.appends.has(tracked)) {
      tracked.stored = new Promise((resolve) => this.#schedule().appends.set(tracked, resolve));
    }
    return tracked.stored;
  }

  rewrite(change: Change): void {
    const tracked = this.intake.tracked.get(change.token);
    if (tracked && tracked.where !== 'memory') this.#schedule().rewrites.add(tracked);
  }

  /** Lets go of a change. With `erase`, its entry goes too, in one transaction with its new id. */
  forget(change: Change, erase: boolean, newId?: Change['id']): void {
    const tracked = this.intake.tracked.get(change.token);
    this.intake.markEnded(change.token);
    this.#inMemory.delete(change);
    if (!tracked || !erase) return;
    this.#next.appends.get(tracked)?.(false);
    this.#next.appends.delete(tracked);
    this.#schedule().removals.add(tracked);
    if (newId !== undefined) this.#next.renamings.push({ id: change.id, newId, time: Date.now() });
  }

  /** Reads the new entries, and these changes' own. Resolves to whether it could. */
  read(tokens: readonly string[] = []): Promise<boolean> {
    const backlog = this.#schedule();
    for (const token of tokens) {
      const tracked = this.intake.tracked.get(token);
      if (tracked) backlog.reads.add(tracked);
    }
    return backlog.done;
  }

  readAll(): Promise<boolean> {
    this.#schedule().readsAll = true;
    return this.#next.done;
  }

  isMissing(change: Change): boolean {
    return this.#missing.has(this.intake.tracked.get(change.token) as Tracked);
  }

  /** What is still to be written is, and nothing more reaches the collection. */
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
      const findings = await this.#transact(backlog);
      this.hasRead = true;
      try {
        if (findings) this.#succeed(backlog, findings);
        else this.#fail(backlog);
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
      [...this.#inMemory].filter(({ state }) => state === 'pending').map(({ id }) => id),
    );
    const entryFor = (tracked: Tracked): Entry | undefined => {
      const { change, entry } = tracked;
      try {
        if (!unstoredIds.has(change.id)) return toEntry(change, this.place, entry && change.born);
      } catch (cause) {
        this.host.report(this.host.notStored(cause));
      }
      unstoredIds.add(change.id);
      return void this.#keepInMemory(backlog, tracked);
    };
    try {
      return await carryOut(backlog.toPlan(this.place, this.#cursor, entryFor), this.place);
    } catch (cause) {
      return void this.host.storageFailed(cause);
    }
  }

  #keepInMemory(backlog: Backlog, tracked: Tracked): void {
    backlog.appends.get(tracked)?.(false);
    backlog.appends.delete(tracked);
    tracked.where = 'memory';
    if (this.intake.tracked.has(tracked.change.token)) this.#inMemory.add(tracked.change);
  }

  #fail(backlog: Backlog): void {
    // On a full disk, the rest may well succeed without the new entries.
    const triesAgain = backlog.appends.size > 0;
    for (const tracked of [...backlog.appends.keys()]) this.#keepInMemory(backlog, tracked);
    this.#next.inherit(backlog);
    this.#isDue ||= triesAgain && backlog.hasWrites;
    if (!this.#isClosed) this.host.step();
  }

  #succeed(backlog: Backlog, findings: Findings): void {
    const { entries, end, isWhole, renamings } = findings;
    const byToken = new Map(entries.map((entry) => [tokenOf(entry), entry]));
    const placed: Tracked[] = [];
    if (end.connection !== this.#cursor?.connection || end.order > this.#cursor.order)
      this.#cursor = end;
    for (const [tracked, resolve] of backlog.appends) {
      const entry = byToken.get(tracked.change.token);
      // If two tabs retried it at once, the entry may be the other's, and is taken in below.
      if (entry?.idempotencyKey === tracked.change.idempotencyKey || !tracked.entry) {
        tracked.entry = entry;
        placed.push(tracked);
      }
      if (!this.#next.appends.has(tracked)) tracked.where = 'stored';
      resolve(true);
    }
    for (const tracked of backlog.rewrites) {
      const entry = byToken.get(tracked.change.token);
      if (entry && entry.order === tracked.entry?.order) tracked.entry = entry;
    }
    if (backlog.appends.size > 0) this.host.storageWorked();
    if (backlog.hasWrites) {
      this.announce(
        [...backlog.appends.keys(), ...backlog.rewrites, ...backlog.removals].map(
          ({ change }) => change.token,
        ),
      );
    }
    if (this.#isClosed) return;

    this.host.echo(() => {
      for (const { change, entry } of placed) if (entry) this.host.desk.place(change, entry.order);
      this.#rename(renamings, entries.length === 0);
      for (const entry of entries) {
        const tracked = this.intake.tracked.get(tokenOf(entry));
        if (
          tracked
            ? tracked.where !== 'stored' || this.#next.isAheadFor(tracked)
            : this.#isOver(tokenOf(entry), backlog)
        )
          continue;
        this.intake.take(entry);
      }
      const expected = isWhole
        ? this.intake.tracked.values()
        : [...backlog.reads, ...backlog.appends.keys()];
      for (const tracked of [...expected])
        this.#checkOn(tracked, byToken.has(tracked.change.token), isWhole);
    });
  }

  /** If a whole read still finds an ended change, its sender has died. It must go again, in its turn. */
  #isOver(token: string, { readsAll }: Backlog): boolean {
    const isOwnRemoval = (): boolean =>
      [...this.#next.removals].some(({ change }) => change.token === token);
    return this.intake.hasEnded(token) && (!readsAll || isOwnRemoval());
  }

  #rename(renamings: Renaming[], isQueueEmpty: boolean): void {
    for (const { id, newId } of renamings) {
      if (id === newId) this.host.desk.markUnseen(id);
      else this.host.desk.rename(id, newId);
    }
    if (isQueueEmpty) forgetOldIds(renamings, this.place).catch(() => undefined);
  }

  #checkOn(tracked: Tracked, isThere: boolean, isWholeRead: boolean): void {
    const { change, where } = tracked;
    const since = this.#missing.get(tracked);
    if (isThere || where !== 'stored' || !this.intake.tracked.has(change.token)) {
      this.#missing.delete(tracked);
    } else if (isWholeRead && since !== undefined && performance.now() - since >= GRACE_MS) {
      // Only the server can say now what became of it.
      this.#missing.delete(tracked);
      this.forget(change, false);
      this.host.desk.withdraw(change);
      this.host.desk.reload();
    } else {
      this.#missing.set(tracked, since ?? performance.now());
      this.#graceTimer ??= this.host.outsideZone(() =>
        setTimeout(() => this.#endGrace(), GRACE_MS),
      );
    }
  }

  #endGrace(): void {
    this.#graceTimer = undefined;
    for (const tracked of this.#missing.keys()) {
      if (!this.intake.tracked.has(tracked.change.token)) this.#missing.delete(tracked);
    }
    if (this.#missing.size > 0) void this.readAll();
  }
}
