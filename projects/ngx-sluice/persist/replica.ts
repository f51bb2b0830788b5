import type { StoreChange } from 'ngx-sluice';
import { mergeDefaults } from './merge-defaults';
import { copyKeys, differsAt, filterKeys, type PlainObject } from './plain-object';
import { isLater, type Stamp, type Stamps } from './stamp';

/**
 * This tab's copy of the picked keys, with when each was last written. It is kept beside the store
 * because the store also shows time travel, which must reach neither storage nor other tabs.
 */
export class Replica {
  values: PlainObject;
  readonly stamps = new Map<string, Stamp>();

  readonly #tab = Math.random().toString(36).slice(2, 10);
  readonly #pick: ReadonlySet<string> | undefined;

  constructor(state: PlainObject, pick: readonly PropertyKey[] | undefined) {
    this.#pick = pick && new Set(pick.map(String));
    this.values = filterKeys(state, this.picks);
  }

  readonly picks = (key: string): boolean => this.#pick?.has(key) ?? true;

  /** Follows a change of the store. Returns the picked keys that the application wrote. */
  follow({ previous, state, origin }: StoreChange<PlainObject>): string[] {
    if (origin === 'time-travel') return [];
    const candidates = this.#pick ?? new Set([...Object.keys(previous), ...Object.keys(state)]);
    const keys = [...candidates].filter((key) => differsAt(previous, state, key));
    if (keys.length === 0) return keys;
    this.values = copyKeys(this.values, state, keys);
    if (origin !== 'app') return [];

    for (const key of keys) {
      // Later than the write it replaces, even within a millisecond or after the clock is set back.
      const time = Math.max(Date.now(), (this.stamps.get(key)?.[0] ?? 0) + 1);
      this.stamps.set(key, [time, this.#tab]);
    }
    return keys;
  }

  /** Takes stored values over the defaults, except for keys written since. Returns those taken. */
  restore(stored: PlainObject, stamps: Stamps): string[] {
    const isUnwritten = (key: string): boolean => this.picks(key) && !this.stamps.has(key);
    const keys = Object.keys(stored).filter(isUnwritten);
    this.values = copyKeys(this.values, mergeDefaults(this.values, stored), keys);

    for (const [key, stamp] of stamps) {
      if (!isUnwritten(key)) continue;
      // With defaults filled in, this is not the stamped value. An open tab that has it wins the tie.
      this.stamps.set(key, differsAt(stored, this.values, key) ? [stamp[0], ''] : stamp);
    }
    return keys;
  }

  /** Takes the keys that another tab wrote later than this one. Returns them. */
  merge(values: PlainObject, stamps: Stamps): string[] {
    const later = [...stamps].filter(
      ([key, stamp]) => this.picks(key) && isLater(stamp, this.stamps.get(key)),
    );
    for (const [key, stamp] of later) this.stamps.set(key, stamp);
    const keys = later.map(([key]) => key);
    this.values = copyKeys(this.values, values, keys);
    return keys;
  }
}
