import { stringify, unflatten } from 'devalue';
import { Entities, entities } from 'ngx-sluice/entities';
import { isPlainObject } from './plain-object';

type Entries = [key: string, value: unknown][];

/** The types that format 1 adds to devalue's. docs/storage-format.md specifies them. */
const reducers = {
  Entities: (item: unknown) => item instanceof Entities && [item.idKey, item.toArray()],
  NullEntries: (item: unknown) =>
    hasProtoKey(item) && !Object.getPrototypeOf(item) && Object.entries(item),
  Entries: (item: unknown) => hasProtoKey(item) && Object.entries(item),
};

const revivers = {
  Entities: ([idKey, items]: ['id', { id: string }[]?]) => {
    // A cycle leads here before the items are read, and they must not pass for none.
    if (!items) throw new TypeError('An entity collection contains itself.');
    return entities(items, { idKey });
  },
  NullEntries: (entries: Entries): unknown =>
    Object.setPrototypeOf(Object.fromEntries(entries), null),
  Entries: (entries: Entries) => Object.fromEntries(entries),
};

/** Writes a value as JSON text in devalue's flat form. Throws for a value that cannot come back. */
export function encode(value: unknown): string {
  checkDepth(value);
  const text = stringify(value, reducers);
  // devalue writes some values that it cannot read: a cycle through a collection, or a Temporal
  // object whose polyfill is not global. Such a text must not replace a good one.
  try {
    unflatten(JSON.parse(text), revivers);
  } catch (cause) {
    throw new TypeError(`The text could not be read back (${cause}).`, { cause });
  }
  return text;
}

/** The reverse of `encode`, from the parsed JSON. Throws for anything malformed. */
export function decode(flat: unknown): unknown {
  const value: unknown = unflatten(flat as unknown[], revivers);
  checkDepth(value);
  return value;
}

/** devalue refuses this key, which any dictionary keyed by users' text can come to hold. */
function hasProtoKey(value: unknown): value is object {
  return isPlainObject(value) && Object.hasOwn(value, '__proto__');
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
