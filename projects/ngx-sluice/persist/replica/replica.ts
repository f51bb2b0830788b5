import {
  type Entry,
  type EntryMap,
  filterEntries,
  omittedIn,
  stateOf,
  valueAt,
} from '../text/entry';
import { filterKeys, type PlainObject } from '../text/plain-object';
import { isLater, isProvenAfter, isSameStamp, justAfter, type Stamp } from '../text/stamp';
import { fillDefaults, omittedAt } from './defaults';

/** Keys for the store to take: each as it is in `state`, set or absent. */
export interface Update {
  readonly keys: string[];
  readonly state: PlainObject;
}

/** Another tab's request for this one's writes of `keys`. It merges what is saved by the time `until`. */
export interface SaveRequest {
  readonly tab: string;
  readonly keys: readonly string[];
  readonly until: number;
}

/**
 * What this tab knows of each picked key: the latest write that its store holds, and whether that
 * is its own and still unsaved. It is kept beside the store, because the store also shows time
 * travel, which must reach neither storage nor other tabs.
 */
export class Replica {
  /** For the keys that a text lacks. Schemas and migrations expect a whole state. */
  readonly fillers = new Map<string, Entry>();
  /** The keys whose own writes the other tabs have yet to hear of. */
  readonly unsent = new Set<string>();
  readonly tab = Math.random().toString(36).slice(2, 10);

  readonly #pick: ReadonlySet<string> | undefined;
  readonly #sync: boolean;
  readonly #defaults: PlainObject;
  readonly #held = new Map<string, Entry>();
  readonly #unsaved = new Set<string>();
  /** Held since before the page slept, and so to be restored again. */
  readonly #stale = new Set<string>();
  readonly #requests = new Set<SaveRequest>();
  /** Writes up to this time were removed from the storage on purpose, and must not return. */
  #clearedAt = 0;
  /** When the store was reset, until that is saved. */
  #resetAt: number | undefined;
  #isRestoreAbandoned = false;

  constructor(state: PlainObject, options: { pick?: readonly PropertyKey[]; sync?: boolean }) {
    this.#pick = options.pick && new Set(options.pick.map(String));
    this.#sync = !!options.sync;
    this.#defaults = filterKeys(state, this.picks);
    this.fillWith(state, Object.keys(this.#defaults));
  }

  readonly picks = (key: string): boolean => this.#pick?.has(key) ?? true;

  /** Every key that was written or restored, as the store holds it. */
  get held(): EntryMap {
    return this.#held;
  }

  /** The writes that other tabs may be told of. */
  get live(): EntryMap {
    return filterEntries(this.#held, (key, entry) => this.#isLive(key, entry));
  }

  isOwn(stamp: Stamp | undefined): boolean {
    return stamp?.[1] === this.tab;
  }

  /** The picked keys that either state may have. */
  pickedIn(one: PlainObject, other: PlainObject): string[] {
    return [...(this.#pick ?? new Set([...Object.keys(one), ...Object.keys(other)]))];
  }

  /** Records that the application wrote `keys`. */
  write(state: PlainObject, keys: readonly string[]): void {
    for (const key of keys) {
      // Later than the write it replaces, even within a millisecond or after the clock is set back.
      const least = justAfter(this.#held.get(key)?.stamp?.[0] ?? 0, this.#clearedAt);
      this.#own(key, this.#entryOf(state, key), Math.max(Date.now(), least));
    }
  }

  /** Records a reset: a write of every picked key, and the removal of those that `state` lacks. */
  reset(state: PlainObject): void {
    const known = new Set([...this.#held.keys(), ...this.fillers.keys()]);
    this.write(state, this.pickedIn(state, Object.fromEntries(known.entries())));
    this.fillers.clear();
    this.fillWith(state, Object.keys(state).filter(this.picks));
    this.#resetAt = Date.now();
    this.#isRestoreAbandoned = true;
  }

  /** Records values that nobody wrote, such as the server's. They replace nothing stored. */
  fillWith(state: PlainObject, keys: readonly string[]): void {
    for (const key of keys) this.fillers.set(key, this.#entryOf(state, key));
  }

  /**
   * What a save must write over `stored`: this tab's unsaved changes. With `sync`, also any write
   * that is later than the stored one, as a save that failed or met another has left it out.
   */
  changesOver(stored: EntryMap): EntryMap {
    return filterEntries(
      this.#held,
      (key, entry) =>
        this.#unsaved.has(key) ||
        (this.#sync && this.#isLive(key, entry) && isLater(entry.stamp, stored.get(key)?.stamp)),
    );
  }

  /** Settles each unsaved change against `stored`: it is there, it lost, or it is to replace that. */
  compareWith(stored: EntryMap): void {
    this.#removeWhatPredatesReset(stored);
    this.#outrankRequesters(stored);
    for (const [key, own] of filterEntries(this.#held, (key) => this.#unsaved.has(key))) {
      const rival = stored.get(key)?.stamp;
      if (!rival || !own.stamp || isLater(own.stamp, rival)) continue;
      if (isSameStamp(own.stamp, rival) || isProvenAfter(rival, own.stamp[0]))
        this.#unsaved.delete(key);
      else this.#own(key, own, justAfter(rival[0]));
    }
    if (this.#unsaved.size === 0) this.#resetAt = undefined;
  }

  /** Takes `valid`, the checked state of `stored`, except where a later write is held. */
  restore(stored: EntryMap, valid: PlainObject): Update {
    const keys: string[] = [];
    if (this.#isRestoreAbandoned) return { keys, state: {} };
    for (const key of new Set([...Object.keys(valid), ...stored.keys(), ...this.#stale])) {
      const [entry, stamp] = [stored.get(key), this.#held.get(key)?.stamp];
      const isStale = this.#stale.delete(key);
      if (!this.picks(key) || this.#unsaved.has(key) || isSameStamp(stamp, entry?.stamp)) continue;
      if (!isStale && isLater(stamp, entry?.stamp)) continue;
      if (entry) this.#held.set(key, entry);
      else this.#held.delete(key);
      if (isStale || Object.hasOwn(valid, key) || entry?.omitted.length) keys.push(key);
    }
    return { keys, state: fillDefaults(this.#defaults, valid, omittedIn(stored)) };
  }

  /** With `sync`, takes the keys that another tab wrote later than the writes held. */
  merge(entries: EntryMap): Update {
    this.#removeWhatPredatesReset(entries);
    const later = filterEntries(
      entries,
      (key, { stamp, opaque }) =>
        this.#sync && this.picks(key) && !opaque && isLater(stamp, this.#held.get(key)?.stamp),
    );
    for (const [key, entry] of later) this.adopt(key, entry);
    const state = fillDefaults(this.#defaults, stateOf(later), omittedIn(later));
    return { keys: [...later.keys()], state };
  }

  /** Holds another tab's write in place of whatever was held. */
  adopt(key: string, entry: Entry): void {
    this.#held.set(key, entry);
    for (const marks of [this.#unsaved, this.unsent, this.#stale]) marks.delete(key);
  }

  /**
   * Has this tab's writes replace the requester's, even later ones, until the result is called. The
   * requester wrote without knowing of them, and will merge them.
   */
  outrank(request: SaveRequest): () => void {
    this.#requests.add(request);
    return () => this.#requests.delete(request);
  }

  /** Lists what `state` lacks of this tab's defaults, for a sender that does not say. */
  omittedFrom(state: PlainObject, keys: Iterable<string>): Entry['omitted'] {
    return [...keys].flatMap((key) => omittedAt(this.#defaults, state, key));
  }

  /** The page has slept, and the next restore replaces all but its unsaved changes. */
  expire(): void {
    this.#isRestoreAbandoned = false;
    for (const key of this.#held.keys()) if (!this.#unsaved.has(key)) this.#stale.add(key);
  }

  /** The writes up to `time`, by default all, have left the storage for good. Returns that time. */
  markCleared(time = this.#latestTime()): number {
    return (this.#clearedAt = Math.max(this.#clearedAt, time));
  }

  /** Gives up saving the changes made before `time`. */
  dropUnsaved(time = Infinity): void {
    for (const [key, { stamp }] of this.#held) {
      if (stamp && stamp[0] < Math.floor(time)) this.#unsaved.delete(key);
    }
  }

  /** The reset could not name the keys that this tab had yet to hear of. */
  #removeWhatPredatesReset(entries: EntryMap): void {
    const time = this.#resetAt;
    if (time === undefined) return;
    for (const [key, { stamp }] of entries) {
      if (!this.picks(key) || this.#held.has(key) || (stamp && isProvenAfter(stamp, time)))
        continue;
      this.#own(key, this.#entryOf({}, key), Math.max(time, justAfter(stamp?.[0] ?? 0)));
    }
  }

  #outrankRequesters(stored: EntryMap): void {
    for (const { tab, keys, until } of this.#requests) {
      // A frozen tab gets the request when it wakes, and by then nobody would merge its old value.
      if (Date.now() > until) continue;
      for (const key of keys) {
        const [own, rival] = [this.#held.get(key), stored.get(key)?.stamp];
        if (!own || !this.isOwn(own.stamp) || !this.#isLive(key, own)) continue;
        if (rival?.[1] === tab && isLater(rival, own.stamp))
          this.#own(key, own, justAfter(rival[0]));
      }
    }
  }

  #own(key: string, entry: Entry, time: number): void {
    this.#held.set(key, { ...entry, stamp: [time, this.tab] });
    this.#unsaved.add(key);
    this.#stale.delete(key);
    if (this.#sync) this.unsent.add(key);
  }

  #entryOf(state: PlainObject, key: string): Entry {
    return { ...valueAt(state, key), omitted: omittedAt(this.#defaults, state, key) };
  }

  #isLive(key: string, { stamp }: Entry): boolean {
    return (
      this.#unsaved.has(key) || (!this.#stale.has(key) && !!stamp && stamp[0] > this.#clearedAt)
    );
  }

  #latestTime(): number {
    const times = [...this.#held.values()].map(({ stamp }) => stamp?.[0] ?? 0);
    return times.reduce((latest, time) => Math.max(latest, time), Date.now());
  }
}
