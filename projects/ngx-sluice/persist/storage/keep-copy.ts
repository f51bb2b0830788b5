import { settled, type Steps } from '../text/steps';
import type { StateStorage } from './state-storage';

/** Copies a text to the first free `<key>.unreadable`, unless one of those holds it already. */
export function* keepCopy(storage: StateStorage, key: string, text: string): Steps {
  for (let copy = 1; ; copy++) {
    const copyKey = `${key}.unreadable${copy > 1 ? `.${copy}` : ''}`;
    const earlier = (yield* settled(storage.getItem(copyKey))) ?? null;
    if (earlier === null) yield* settled(storage.setItem(copyKey, text));
    if (earlier === null || earlier === text) return;
  }
}
