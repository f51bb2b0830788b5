import { Entities, entities } from 'ngx-sluice/entities';
import { ɵisPlainObject as isPlainObject } from 'ngx-sluice/internal';

const TAG = '$sluice';

/**
 * Turns any value into plain JSON that reads well in the monitor. What JSON lacks becomes
 * `{ $sluice: kind, value }`, so an exported log can be imported with its real values.
 */
export function toTaggedJson(root: unknown): unknown {
  const ancestors = new Set<object>();

  function convert(value: unknown, instanceDepth: number): unknown {
    if (typeof value !== 'object' || value === null) return convertPrimitive(value);
    if (ancestors.has(value)) return tagged('circular reference');
    ancestors.add(value);
    const json = convertObject(value, instanceDepth);
    ancestors.delete(value);
    return json;
  }

  function convertObject(value: object, instanceDepth: number): unknown {
    const list = (items: Iterable<unknown>): unknown[] =>
      Array.from(items, (item) => convert(item, instanceDepth));

    if (Array.isArray(value)) return list(value);
    if (value instanceof Date) return tagged('Date', value.toJSON());
    if (value instanceof RegExp) return tagged('RegExp', [value.source, value.flags]);
    if (value instanceof URL) return tagged('URL', value.href);
    if (value instanceof Map) return tagged('Map', list(value));
    if (value instanceof Set) return tagged('Set', list(value));
    if (value instanceof Entities)
      return { ...tagged('Entities', list(value)), idKey: value.idKey };
    if (isPlainObject(value)) {
      // The extension gives `$jsan` a meaning of its own.
      return Object.hasOwn(value, TAG) || Object.hasOwn(value, '$jsan')
        ? tagged('Object', list(Object.entries(value)))
        : mapValues(value, (field) => convert(field, instanceDepth));
    }

    // An instance can lead to the whole application (an event, a service), so go only so far.
    const kind = `instance of ${value.constructor?.name}`;
    if (instanceDepth >= 2 || ArrayBuffer.isView(value)) return tagged(kind);
    const fields = value instanceof Error ? { ...value, message: value.message } : { ...value };
    return tagged(kind, convert(fields, instanceDepth + 1));
  }

  return convert(root, 0);
}

/** The reverse of `toTaggedJson`. Throws for what JSON cannot bring back, such as an instance. */
export function fromTaggedJson(json: unknown): unknown {
  if (Array.isArray(json)) return json.map(fromTaggedJson);
  if (!isPlainObject(json)) return json;
  if (!Object.hasOwn(json, TAG)) return mapValues(json, fromTaggedJson);

  const { [TAG]: kind, value, idKey } = json as { [TAG]: string; value: unknown; idKey: 'id' };
  switch (kind) {
    case 'undefined':
      return undefined;
    case 'number':
      return Number(value);
    case 'bigint':
      return BigInt(value as string);
    case 'Date':
      return new Date((value as string | null) ?? NaN);
    case 'RegExp':
      return new RegExp(...(value as [string, string]));
    case 'URL':
      return new URL(value as string);
    case 'Map':
      return new Map(fromTaggedJson(value) as [unknown, unknown][]);
    case 'Set':
      return new Set(fromTaggedJson(value) as unknown[]);
    case 'Entities':
      return entities(fromTaggedJson(value) as { id: string }[], { idKey });
    case 'Object':
      return Object.fromEntries(fromTaggedJson(value) as [string, unknown][]);
    default:
      throw new TypeError(`It holds a value that JSON cannot bring back: ${kind}.`);
  }
}

function convertPrimitive(value: unknown): unknown {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (Object.is(value, -0)) return tagged('number', '-0');
  if (Number.isFinite(value)) return value;
  if (value === undefined || typeof value === 'function') return tagged(typeof value);
  return tagged(typeof value, String(value));
}

function tagged(kind: string, value?: unknown): object {
  return value === undefined ? { [TAG]: kind } : { [TAG]: kind, value };
}

function mapValues(source: object, map: (value: unknown) => unknown): object {
  return Object.fromEntries(Object.entries(source).map(([key, value]) => [key, map(value)]));
}
