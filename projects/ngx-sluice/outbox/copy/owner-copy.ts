import {
  type ɵSavedResult as SavedResult,
  ɵstartBackgroundTimer as startBackgroundTimer,
} from 'ngx-sluice/internal';
import type { Host } from '../host';
import { type Collection, resultsOf, type Rows } from './collection';
import { compactionOf } from './compaction';
import { Contents } from './contents';
import { Encoder, RECORD_WEIGHT } from './encoder';
import { copyDamaged, copyFailed, notCopied } from './errors';
import { type Fact, factOfResult, factOfRows } from './facts';
import type { Log } from './log';
import { FORMAT, type StoredRecord } from './records';
import { restore } from './restore';
import { inSlices, REQUESTS_PER_TASK, slicesOf } from './slices';

export interface CopyDates {
  readonly savedAt?: number;
  readonly readAt?: number;
}

export interface CopySettings {
  readonly host: Host;
  readonly collection: Collection;
  /** Names the copy in errors. */
  readonly subject: string;
  readonly maxAge: number;
  /** The rows that the store begins with, which no server has told of. */
  readonly initial: Rows;
  /** Whether a load has completed for this owner. */
  hasLoaded(): boolean;
  datesChanged(dates: CopyDates): void;
  /** The list has rows, or is known to have none, from a read of that date. */
  listRestored(readAt: number): void;
}

const COMPACTION_DELAY_MS = 5000;
/** A log is compacted when it weighs this many times the tab's rows. */
const MAX_GROWTH = 1.25;
const MAX_FAILURES_IN_A_ROW = 3;
/** So many facts pile up only behind a database that does not answer. */
const MAX_WAITING = 100_000;

/**
 * One owner's copy in one tab. It restores the log, appends what the tab learns, and compacts it. Saves go one
 * after another. Nothing here rejects: a failure is reported, and leaves an older copy or none.
 */
export class OwnerCopy {
  /** Resolves when all that has been learnt so far is written, or has failed to be. */
  saved: Promise<void>;

  #facts: Fact[] = [];
  #isSaveDue = false;
  #isClosed = false;
  /** It saves nothing more, since a log with a gap would be wrong. */
  #hasGivenUp = false;
  #hasRestored = false;
  #failures = 0;
  /** Whether the database has had the copy. If it then has none, the site's data has been erased. */
  #exists = false;
  /** Rises at each erasure, which a save or a restore that is under way must not undo. */
  #erasures = 0;
  #stopTimer?: () => void;
  readonly #settings: CopySettings;
  readonly #log: Log;
  readonly #encoder: Encoder;
  readonly #storedResults = new WeakSet<SavedResult>();
  /** The queries that the log has results of. */
  readonly #queries = new Set<string>();
  readonly #reportedCodes = new Set<string>();

  /** It begins `after` the last one's saves. */
  constructor(settings: CopySettings, log: Log, after: Promise<void>) {
    this.#settings = settings;
    this.#log = log;
    this.#encoder = new Encoder(settings.collection, (id, cause) =>
      this.#report(notCopied(settings.subject, id, cause)),
    );
    this.saved = after;
    void this.#next(() => log.prune());
  }

  /** Saves these, and the results that have changed. */
  add(facts: readonly Fact[]): void {
    if (this.#isClosed || this.#hasGivenUp) return;
    for (const fact of facts) this.#facts.push(fact, ...this.#encoder.wholeRowsFor(fact));
    if (this.#facts.length > MAX_WAITING) return this.#giveUp();
    if (!this.#isSaveDue) void this.#next(() => this.#save());
    this.#isSaveDue = true;
  }

  hasResultsOf(query: string): boolean {
    return this.#queries.has(query);
  }

  /** Shows the copy, once the outbox is `ready`: a change that has left it by then is in the log. Later calls add only results. */
  async restore(ready?: Promise<unknown>): Promise<void> {
    const { setup, table } = this.#settings.collection;
    const closeRead = table.openRead(0);
    const erasures = this.#erasures;
    try {
      await ready;
      await this.saved;
      const stored = await this.#log.read();
      // Or the first result to be shown would change the owner, and the rest would be shown to them.
      setup.copy?.followOwner();
      if (stored && !this.#isClosed && erasures === this.#erasures)
        this.#show(stored.records, stored.savedAt);
    } catch (cause) {
      this.fail(cause);
    } finally {
      this.#hasRestored = true;
      closeRead();
    }
  }

  /** What is learnt from now on begins a new copy. */
  erase(): Promise<void> {
    this.#facts = [];
    this.#erasures++;
    for (const result of this.#results()) this.#storedResults.add(result);
    return this.#next(() => this.#eraseNow());
  }

  /** What is still to be written is, and nothing more reaches the store. */
  close(): void {
    this.#isClosed = true;
    this.#stopTimer?.();
  }

  fail(cause: unknown): void {
    this.#report(copyFailed(this.#settings.subject, cause));
  }

  #show(records: readonly StoredRecord[], savedAt: number): void {
    const { host, collection, initial, hasLoaded, datesChanged, listRestored } = this.#settings;
    const contents = new Contents(this.#settings, true);
    if (!records.every((record) => this.#take(contents, record))) return;

    const all = contents.results().map(({ result }) => result);
    const results = all.filter(({ query }) => collection.setup.observer?.restorers.has(query));
    const includesList = !this.#hasRestored && !hasLoaded();
    for (const result of all) this.#noteStored(result);
    this.#exists = true;
    this.#encoder.weight = records.length * RECORD_WEIGHT + contents.rowCount;
    host.inZone(() =>
      collection.queue.step(() => {
        const before = collection.table.rows;
        restore(contents, collection, { initial, results, includesList });
        // Otherwise this tab has read all of its rows anew, as it may have with a value.
        if (includesList && (before === initial || collection.table.rows.size > before.size))
          listRestored(contents.listReadAt());
        datesChanged({ savedAt });
      }),
    );
    this.#compactLater();
  }

  /** Returns whether it could. A log that lacks one record may lack a removal or an edit, so otherwise all of it goes. */
  #take(contents: Contents, record: StoredRecord): boolean {
    try {
      if (!(record.format > FORMAT)) return (contents.add(record), true);
    } catch (cause) {
      this.#report(copyDamaged(this.#settings.subject, cause));
    }
    void this.#next(() => this.#eraseNow().then(() => this.#refill()));
    return false;
  }

  #next(work: () => Promise<void>): Promise<void> {
    const chain = (): Promise<void> => this.saved.then(work).catch((cause) => this.fail(cause));
    return (this.saved = this.#settings.host.outsideZone(chain));
  }

  async #save(): Promise<void> {
    const facts = this.#facts.splice(0);
    const erasures = this.#erasures;
    const isNews = facts.some(({ type }) => type !== 'result' && type !== 'eviction');
    const savedAt = isNews ? Date.now() : undefined;
    let wasErased = false;
    this.#isSaveDue = false;
    try {
      for (const [add, isLast] of slicesOf(this.#encoder.recordsOf(this.#withResults(facts)))) {
        if (erasures !== this.#erasures) return;
        if (isLast && add.length === 0 && !isNews) break;
        const wasThere = await this.#log.write({
          add,
          mayCreate: isNews,
          ...(isLast && { savedAt }),
        });
        wasErased ||= isNews && this.#exists && !wasThere;
        this.#exists ||= isNews;
        this.#failures = 0;
      }
    } catch (cause) {
      if (erasures === this.#erasures) this.#facts = facts.concat(this.#facts);
      return this.#failWriting(cause);
    }
    if (this.#isClosed || erasures !== this.#erasures) return;
    if (wasErased) this.#refill();
    if (isNews) this.#settings.datesChanged({ savedAt });
    if (facts.length > 0) this.#compactLater();
  }

  /** A full disk is left as it is: after a deletion, Chromium uses more of the quota for a while, not less. */
  #failWriting(cause: unknown): void {
    const isFull = (cause as Error | null)?.name === 'QuotaExceededError';
    if (isFull || ++this.#failures >= MAX_FAILURES_IN_A_ROW) this.#giveUp();
    this.fail(cause);
  }

  #giveUp(): void {
    this.#hasGivenUp = true;
    this.#facts = [];
  }

  async #eraseNow(): Promise<void> {
    this.#exists = false;
    await this.#log.erase();
    if (!this.#isClosed) this.#settings.datesChanged({ savedAt: undefined });
  }

  /** Goes on to the results that have changed, and adds those to `facts`. Each may take a moment to tell. */
  *#withResults(facts: Fact[]): Iterable<Fact | undefined> {
    yield* facts;
    for (const key of this.#settings.collection.setup.observer?.keys ?? []) {
      if (this.#isClosed || this.#hasGivenUp) return;
      const result = key.toCopy();
      const fact = result && !this.#storedResults.has(result) ? factOfResult(result) : undefined;
      if (result) this.#noteStored(result);
      if (fact) facts.push(fact);
      yield fact;
    }
  }

  /** After an erasure that nobody asked this copy for. Otherwise the next edit would begin a copy of a few rows. */
  #refill(): void {
    const { collection, initial } = this.#settings;
    const { rows } = collection.table;
    if (rows === initial) return;
    this.add([factOfRows(rows), ...this.#results().map(factOfResult)]);
  }

  #results(): SavedResult[] {
    return this.#isClosed ? [] : resultsOf(this.#settings.collection.setup.observer?.keys);
  }

  #noteStored(result: SavedResult): void {
    this.#storedResults.add(result);
    this.#queries.add(result.query);
  }

  #compactLater(): void {
    const start = (): void =>
      void this.saved
        .then(() => this.#compact())
        .catch((cause) => this.#failWriting(cause))
        .finally(() => (this.#stopTimer = undefined));
    this.#stopTimer ??= startBackgroundTimer(start, COMPACTION_DELAY_MS);
  }

  /**
   * Appends what the log comes to, and then removes what that was made from. The dates make this safe beside any
   * tab's saves, and after a crash at any point.
   */
  async #compact(): Promise<void> {
    const { collection } = this.#settings;
    const { size } = collection.table.rows;
    let isSound = true;
    const isWanted = (): boolean => isSound && !this.#isClosed && !this.#hasGivenUp;
    if (!isWanted() || this.#encoder.weight <= size * MAX_GROWTH) return;

    const { records = [] } = (await this.#log.read()) ?? {};
    const contents = new Contents(this.#settings, false);
    const take = (record: StoredRecord): boolean => (isSound = this.#take(contents, record));
    function* read(): Iterator<undefined> {
      for (const record of records) {
        if (!take(record)) return;
        yield;
      }
    }
    await inSlices(read(), isWanted);
    const compaction = await inSlices(compactionOf(contents, collection), isWanted);
    const remove = records.flatMap((record) => (compaction?.kept.has(record) ? [] : record.order));
    const needs = remove.at(-1);
    if (!compaction || needs === undefined) return;

    for (const [add] of slicesOf(this.#encoder.recordsOf(compaction.facts)))
      if (!(await this.#log.write({ add, needs }))) return;
    while (remove.length > 0)
      await this.#log.write({ add: [], remove: remove.splice(0, REQUESTS_PER_TASK), needs });
    this.#encoder.weight = size;
  }

  /** Each kind once. */
  #report(error: Error & { code: string }): void {
    if (this.#reportedCodes.has(error.code)) return;
    this.#reportedCodes.add(error.code);
    this.#settings.host.report(error);
  }
}
