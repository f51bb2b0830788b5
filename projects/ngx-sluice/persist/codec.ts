import { stringify, unflatten } from 'devalue';
import { Entities, entities } from 'ngx-sluice/entities';
import { isPlainObject } from './plain-object';

/** Writes a value as JSON text in devalue's flat form. Throws for a value that has no such form. */
export function encode(value: unknown): string {
  checkDepth(value);
  return stringify(value, {
    Entities: (item: unknown) => item instanceof Entities && [item.idKey, item.toArray()],
    // devalue refuses this key, which any dictionary keyed by users' text can come to hold.
    Entries: (item: unknown) =>
      isPlainObject(item) && Object.hasOwn(item, '__proto__') && Object.entries(item),
  });
}

/** The reverse of `encode`, from the parsed JSON. Throws for anything malformed. */
export function decode(flat: unknown): unknown {
  const value: unknown = unflatten(flat as unknown[], {
    Entities: ([idKey, items]: ['id', { id: string }[]]) => entities(items, { idKey }),
    Entries: (entries: [string, unknown][]) => Object.fromEntries(entries),
  });
  checkDepth(value);
  return value;
}

const MAX_DEPTH = 1000;

/** Refuses nesting that would overflow the stack of whatever walks the value next. */
export function checkDepth(root: unknown): void {
  const seen = new Set<unknown>();
  const isNewObject = (value: unknown): value is object =>
    typeof value === 'object' && value !== null && !seen.has(value) && !!seen.add(value);

  let level = [root].filter(isNewObject);
  for (let depth = 1; level.length > 0; depth++) {
    if (depth > MAX_DEPTH) throw new RangeError(`The value is over ${MAX_DEPTH} levels deep.`);
    const next: object[] = [];
    for (const parent of level) {
      for (const child of childrenOf(parent)) if (isNewObject(child)) next.push(child);
    }
    level = next;
  }
}

function childrenOf(parent: object): Iterable<unknown> {
  if (parent instanceof Map) return [...parent.keys(), ...parent.values()];
  if (parent instanceof Set || parent instanceof Entities) return parent;
  return Array.isArray(parent) || isPlainObject(parent) ? Object.values(parent) : [];
}
