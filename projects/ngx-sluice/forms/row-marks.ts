import { ɵisEqual as isEqual } from 'ngx-sluice/internal';
import { hasFields } from './fields';

// Signal Forms puts a symbol under a symbol on each object in an array, and knows the row by it.

/** The value without those marks, for sending. What has none keeps its identity. */
export function withoutMarks<T>(value: T, ancestors: unknown[] = []): T {
  if (ancestors.includes(value) || !(Array.isArray(value) || hasFields(value, 1))) return value;
  const entries = Object.entries(value);
  const clean = entries.map(([key, part]) => [key, withoutMarks(part, [...ancestors, value])]);
  if (!isMarked(value) && clean.every(([, part], at) => Object.is(part, entries[at][1]))) {
    return value;
  }
  const fields = Object.fromEntries(clean);
  return Array.isArray(value) ? Object.assign([...value], fields) : fields;
}

/**
 * `next`, with the marked arrays of `shown` in place of equal ones. A saved or reloaded array comes
 * back without marks, and the form would build its rows anew, taking the focus away.
 */
export function keepMarkedRows<T>(shown: unknown, next: T, ancestors: unknown[] = []): T {
  if (Object.is(shown, next) || ancestors.includes(next)) return next;
  if (Array.isArray(shown))
    return shown.some(isMarked) && isEqual(shown, next) ? (shown as T) : next;
  if (!hasFields(shown, 1) || !hasFields(next, 1)) return next;
  const kept = Object.keys(next)
    .map((key) => [key, keepMarkedRows(shown[key], next[key], [...ancestors, next])] as const)
    .filter(([key, part]) => !Object.is(part, next[key]));
  return kept.length > 0 ? { ...next, ...Object.fromEntries(kept) } : next;
}

function isMarked(row: unknown): boolean {
  return Object.getOwnPropertySymbols(row ?? {}).some(
    (key) => typeof Reflect.get(Object(row), key) === 'symbol',
  );
}
