import { contentsOf, type Entry, type EntryMap } from './entry';
import { formatText, type Contents } from './stored-text';
import type { StoredTypes } from './stored-type';

export interface Composition {
  readonly text: string;
  /** What the text holds. */
  readonly entries: EntryMap;
  /** For each key whose topmost entry could not be stored, why not. */
  readonly refused: ReadonlyMap<string, unknown>;
}

/**
 * Writes one text from layers of entries, the lowest first. Each key gets its topmost entry that
 * can be stored, so a bad value holds back no other key. `fallback` gives members that the
 * text would otherwise lack.
 */
export function compose(
  layers: readonly EntryMap[],
  { version, types }: { readonly version: number; readonly types?: StoredTypes },
  fallback?: Pick<Contents, 'omitted' | 'over'>,
): Composition {
  const entries = new Map(layers.flatMap((layer) => [...layer]));
  const refused = new Map<string, unknown>();
  /** Of each key's text alone. Measured only once the whole has failed. */
  const lengths = new Map<string, number>();

  function format(some: EntryMap): string {
    const contents = contentsOf(version, some);
    return formatText({ ...fallback, ...contents }, types);
  }

  function refuse(key: string, cause: unknown): void {
    if (!refused.has(key)) refused.set(key, cause);
    const offers = layers.flatMap((layer) => layer.get(key) ?? []);
    const beneath = offers[offers.indexOf(entries.get(key) as Entry) - 1];
    if (beneath) entries.set(key, beneath);
    else entries.delete(key);
    lengths.delete(key);
  }

  function measure(key: string): void {
    for (let entry; (entry = entries.get(key)) && !lengths.has(key);) {
      try {
        lengths.set(key, format(new Map([[key, entry]])).length);
      } catch (cause) {
        refuse(key, cause);
      }
    }
  }

  /** Of the keys that the top layer gives, or else of all. */
  function longestKey(): string {
    const keys = [...entries.keys()];
    const topmost = keys.filter((key) => layers.at(-1)?.get(key) === entries.get(key));
    return (topmost.length > 0 ? topmost : keys).reduce((longest, key) =>
      (lengths.get(key) ?? 0) > (lengths.get(longest) ?? 0) ? key : longest,
    );
  }

  for (;;) {
    try {
      return { text: format(entries), entries, refused };
    } catch (cause) {
      if (entries.size === 0) throw cause;
      const unmeasured = [...entries.keys()].filter((key) => !lengths.has(key));
      unmeasured.forEach(measure);
      // Each key fits alone, so together they are too long.
      if (unmeasured.length === 0) refuse(longestKey(), cause);
    }
  }
}
