import type { StoreHandle } from 'ngx-sluice';
import type { ɵRestorer as Restorer } from 'ngx-sluice/internal';
import { type EntryMap, filterEntries, stateOf } from '../text/entry';
import { copyKeys, type PlainObject } from '../text/plain-object';
import { isLater, type Stamp } from '../text/stamp';
import type { Replica, Update } from './replica';
import { RowRestore } from './row-restore';

/** The restore of one key that has an owner. */
interface KeyRestore {
  /** One for each owner. */
  readonly parts: RowRestore[];
  /** The stamp of the value that lies beneath what the owner has learnt. */
  base?: Stamp;
  /** Until then the key's value may be a fragment. */
  isMerged: boolean;
  /** Whether a write has been kept from the replica. */
  isWritten?: boolean;
  /** Whether `clear()` came before the merge, whose result must then not be saved for its own sake. */
  isCleared?: boolean;
}

/**
 * Restores the keys that have an owner, such as a remote collection. The owner lays what it has learnt
 * over the stored value. Until it has, the replica hears of no write to the key, so neither a save nor
 * a message can carry a fragment. From then until `endMerged`, it does the same with each later value
 * that another tab wrote.
 */
export class Restores {
  readonly #owners: Restorer[] = [];
  readonly #open = new Map<string, KeyRestore>();
  #stage: 'reading' | 'read' | 'ended' = 'reading';

  /** `merged` is called when a key starts to take other tabs' later values. */
  constructor(
    private readonly handle: StoreHandle<PlainObject>,
    private readonly replica: Replica,
    private readonly sync: boolean,
    private readonly merged: () => void,
  ) {}

  get hasOwners(): boolean {
    return this.#owners.length > 0;
  }

  /** Whether a write waits for the storage to be read. */
  get hasDeferred(): boolean {
    return [...this.#open.values()].some(({ isWritten }) => isWritten);
  }

  /** For each key that still takes other tabs' values, the stamp that they must be later than. */
  get bases(): Map<string, Stamp | undefined> {
    this.endSuperseded();
    const merged = [...this.#open].filter(([, { isMerged }]) => isMerged);
    return new Map(merged.map(([key, { base }]) => [key, base]));
  }

  add(owner: Restorer): void {
    if (typeof owner.key === 'symbol' || !this.replica.picks(String(owner.key))) return;
    this.#owners.push(owner);
    if (this.#stage === 'ended') return;
    this.#begin(owner);
    if (this.#stage === 'read') this.merged();
  }

  /** Call it before the storage is restored once more. */
  restart(): void {
    this.endMerged();
    this.#stage = 'reading';
    const unbegun = this.#owners.filter(({ key }) => !this.#open.has(String(key)));
    for (const owner of unbegun) this.#begin(owner);
  }

  /** Whether a write to `key` must be kept from the replica. If so, it is noted for later. */
  defer(key: string): boolean {
    const restore = this.#open.get(key);
    return !!restore && !restore.isMerged && (restore.isWritten = true);
  }

  /** What the store is to take in place of `restored`, which the replica took from the storage. */
  finishReading(restored: Update): Update {
    if (this.#stage === 'reading') this.#stage = 'read';
    let { state } = restored;
    for (const [key, restore] of this.#open) {
      if (restored.keys.includes(key)) {
        restore.base = this.replica.held.get(key)?.stamp;
        state = this.#merge(key, restore, state);
      } else if (restore.isWritten || isSuperseded(restore)) {
        this.#release(key, restore);
      }
      Object.assign(restore, { isMerged: true, isWritten: false });
      if (restore.isCleared) this.#end(key);
    }
    if (this.#open.size > 0) this.merged();
    return { keys: restored.keys, state };
  }

  /** Those of `entries` that `takeLater` would take. */
  laterIn(entries: EntryMap): EntryMap {
    this.endSuperseded();
    return filterEntries(entries, (key, { stamp, opaque }) => {
      const restore = this.#open.get(key);
      return restore && !opaque && !this.replica.isOwn(stamp) && isLater(stamp, restore.base);
    });
  }

  /** Merges the values that other tabs wrote later than the ones merged. `valid` has them checked. */
  takeLater(entries: EntryMap, valid?: PlainObject): Update {
    const later = this.laterIn(entries);
    const keys: string[] = [];
    let state = valid ?? stateOf(later);
    for (const [key, entry] of later) {
      const restore = this.#open.get(key) as KeyRestore;
      const isLatest = isLater(entry.stamp, this.replica.held.get(key)?.stamp);
      // In sync the latest write wins whole. Laying older news over it would undo it in every tab.
      if (this.sync && restore.isMerged && isLatest) this.#end(key);
      if (!this.#open.has(key) || !Object.hasOwn(state, key)) continue;
      if (isLatest) this.replica.adopt(key, entry);
      restore.base = entry.stamp;
      state = this.#merge(key, restore, state, !isLatest);
      keys.push(key);
    }
    return { keys, state };
  }

  /** Call it before a save: a key that is whole without the stored value waits for nothing. */
  endSuperseded(): void {
    for (const [key, restore] of this.#open) {
      if (!isSuperseded(restore)) continue;
      if (!restore.isMerged) this.#release(key, restore);
      this.#end(key);
    }
  }

  endMerged(): void {
    for (const [key, { isMerged }] of this.#open) if (isMerged) this.#end(key);
  }

  /** The text is to be removed. What was written so far is not saved. */
  clear(): void {
    this.endSuperseded();
    this.endMerged();
    for (const restore of this.#open.values())
      Object.assign(restore, { isCleared: true, isWritten: false });
  }

  /** Gives up the writes that wait. */
  end(): void {
    this.#stage = 'ended';
    for (const key of this.#open.keys()) this.#end(key);
  }

  #begin(owner: Restorer): void {
    const key = String(owner.key);
    const restore = this.#open.get(key) ?? {
      parts: [],
      base: this.replica.held.get(key)?.stamp,
      isMerged: this.#stage === 'read',
    };
    restore.parts.push(new RowRestore(this.handle, owner));
    this.#open.set(key, restore);
  }

  /** `isOverwritten` says that this tab has a later write, which the result must replace. */
  #merge(key: string, restore: KeyRestore, state: PlainObject, isOverwritten = false): PlainObject {
    const value = restore.parts.reduce((stored, part) => part.merge(stored), state[key]);
    const merged = value === state[key] ? state : copyKeys(state, { [key]: value }, [key]);
    const isWanted = !restore.isCleared || restore.isWritten;
    if (isWanted && (isOverwritten || merged !== state)) this.replica.write(merged, [key]);
    Object.assign(restore, { isMerged: true, isWritten: false });
    return merged;
  }

  /** Tells the replica of the key's value as it stands. */
  #release(key: string, { isCleared, isWritten }: KeyRestore): void {
    if (!isCleared || isWritten) this.replica.write(this.handle.confirmed, [key]);
  }

  #end(key: string): void {
    for (const part of this.#open.get(key)?.parts ?? []) part.end();
    this.#open.delete(key);
  }
}

function isSuperseded({ parts }: KeyRestore): boolean {
  return parts.some((part) => part.isSuperseded);
}
