import { defaultStringifyOperations, stringify, unflatten } from 'devalue';
import { Entities, entities } from 'ngx-sluice/entities';
import { ɵisPlainObject as isPlainObject } from 'ngx-sluice/internal';
import { checkDepth } from './levels';
import { findOpaque, Opaque, OpaqueEntities } from './opaque';
import type { StoredTypes } from './stored-type';

type Pairs = [key: string, value: unknown][];
type Custom = [type: string, data: unknown];

/** The types that format 1 adds to devalue's. docs/storage-format.md specifies them. */
const reducers = {
  Entities: (item: unknown) =>
    item instanceof OpaqueEntities
      ? item.data
      : item instanceof Entities && [item.idKey, item.toArray()],
  NullEntries: (item: unknown) =>
    hasProtoKey(item) && !Object.getPrototypeOf(item) && Object.entries(item),
  Entries: (item: unknown) => hasProtoKey(item) && Object.entries(item),
};

const revivers = {
  Entities: ([idKey, items]: ['id', { id: string }[]?]) => {
    // A cycle leads here before the items are read, and they must not pass for none.
    if (!items) throw new TypeError('An entity collection contains itself.');
    const opaque = items.find((item) => item instanceof Opaque);
    if (opaque) return new OpaqueEntities(opaque.type, [idKey, items], opaque.cause);
    return entities(items, { idKey });
  },
  NullEntries: (pairs: Pairs): unknown => Object.setPrototypeOf(Object.fromEntries(pairs), null),
  Entries: (pairs: Pairs) => Object.fromEntries(pairs),
};

/**
 * Writes a value as JSON text in devalue's flat form, and says whether that took `types`. Throws
 * for a value that cannot come back.
 */
export function encode(value: unknown, types: StoredTypes = {}): { text: string; typed: boolean } {
  checkDepth(value);
  const named = Object.entries(types);
  const carried = new Set<string>();
  let typed = false;

  function Custom(item: unknown): Custom | undefined {
    if (item instanceof OpaqueEntities) return undefined;
    if (item instanceof Opaque) {
      typed = true;
      carried.add(item.type);
      return [item.type, item.data];
    }
    const [name, type] = (item !== null && named.find(([, type]) => type.is(item))) || [];
    typed ||= !!type;
    return type && [name as string, type.encode(item)];
  }
  const text = stringify(value, { Custom, ...reducers }, { operations: { shapeOf } });

  // devalue writes some values that it cannot read: a cycle through a collection, or a Temporal
  // object whose polyfill is not global. Such a text must not replace a good one.
  try {
    revive(JSON.parse(text), types, (opaque) => {
      if (!carried.has(opaque.type)) throw opaque.cause;
    });
  } catch (cause) {
    throw new TypeError(`The text could not be read back (${cause}).`, { cause });
  }
  return { text, typed };
}

/**
 * The reverse of `encode`, from the parsed JSON. Throws for anything malformed. A value that
 * `types` cannot decode comes as an `Opaque`, of which `onOpaque` is told.
 */
export function decode(
  flat: unknown,
  types: StoredTypes = {},
  onOpaque: (opaque: Opaque) => void,
): unknown {
  const value = revive(flat, types, onOpaque);
  checkDepth(value);
  return value;
}

function revive(flat: unknown, types: StoredTypes, onOpaque: (opaque: Opaque) => void): unknown {
  let hasOpaque = false;

  function Custom(custom: Custom): unknown {
    const [name, data] = custom;
    if (!Object.hasOwn(custom, 1)) throw new TypeError(`A "${name}" contains itself.`);
    const inner = hasOpaque && findOpaque(data);
    if (inner) return new Opaque(name, data, inner.cause);
    try {
      if (!Object.hasOwn(types, name)) throw new TypeError(`"types" has no "${name}".`);
      return types[name].decode(data);
    } catch (cause) {
      const opaque = new Opaque(name, data, cause);
      hasOpaque = true;
      onOpaque(opaque);
      return opaque;
    }
  }
  return unflatten(flat as unknown[], { Custom, ...revivers });
}

/** Leaves symbol keys out, as JSON does. Angular's forms put one on each row of an array. */
const shapeOf: typeof defaultStringifyOperations.shapeOf = (value: object) => {
  const shape = defaultStringifyOperations.shapeOf(value);
  if (shape.kind !== 'symbol-keys') return shape;
  return { kind: Object.getPrototypeOf(value) ? 'plain' : 'null-proto', keys: Object.keys(value) };
};

/** devalue refuses this key, which any dictionary keyed by users' text can come to hold. */
function hasProtoKey(value: unknown): value is object {
  return isPlainObject(value) && Object.hasOwn(value, '__proto__');
}
