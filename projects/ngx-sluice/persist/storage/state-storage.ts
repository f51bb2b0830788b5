/**
 * Where `persist` keeps its text. Each method may answer at once or with a promise, so
 * `localStorage` and `sessionStorage` fit as they are. A method signals failure by throwing or
 * rejecting.
 *
 * A closing page cannot wait to read an asynchronous storage of your own before it writes, so it
 * can replace text that it has not seen. If the restore has not ended, it saves nothing. With such
 * a storage, await `ready` before you accept input, and `flush()` before you navigate away.
 *
 * @example
 * ```ts
 * const texts = new Map<string, string>();
 * const inMemory: StateStorage = {
 *   getItem: (key) => texts.get(key),
 *   setItem: (key, text) => texts.set(key, text),
 *   removeItem: (key) => texts.delete(key),
 * };
 * ```
 */
export interface StateStorage {
  /** The text under `key`, or `null` or `undefined` if there is none. */
  getItem(key: string): string | null | undefined | PromiseLike<string | null | undefined>;
  /** Replaces the text under `key`. A returned promise is awaited. */
  setItem(key: string, text: string): unknown;
  /** Removes the text under `key`. A returned promise is awaited. */
  removeItem(key: string): unknown;
}

/** Looks `localStorage` up on each use: where storage is blocked, the look-up itself throws. */
export const defaultStorage: StateStorage = {
  getItem: (key) => localStorage.getItem(key),
  setItem: (key, text) => localStorage.setItem(key, text),
  removeItem: (key) => localStorage.removeItem(key),
};
