import { replayChange } from 'ngx-sluice/entities';
import { ɵisPlainObject as isPlainObject } from 'ngx-sluice/internal';

/**
 * A change, by top-level key. Keeping keys instead of whole states keeps no untracked data alive,
 * and lets a step that cancels out be seen at once.
 */
export type Step = Map<PropertyKey, { readonly before: unknown; readonly after: unknown }>;

/** The one key of a state that has no keys of its own to track: an array, a `Map`, an instance. */
const WHOLE = Symbol('whole state');
const ABSENT = Symbol('absent');

/** The tracked keys at which two states differ. */
export function changedKeys(
  previous: object,
  state: object,
  pick: readonly PropertyKey[] | undefined,
): PropertyKey[] {
  const keys = [...(pick ?? keysOf(previous, state))];
  return keys.filter((key) => !Object.is(read(previous, key), read(state, key)));
}

/** Adds a change of `keys` to `step`. A key that is back at its earlier value leaves the step. */
export function extendStep(step: Step, previous: object, state: object, keys: PropertyKey[]): void {
  for (const key of keys) {
    const [earlier, from, after] = [step.get(key), read(previous, key), read(state, key)];
    // Whatever came from elsewhere in the middle of the step goes beneath it.
    const before = earlier ? replayChange(earlier.after, earlier.before, from) : from;
    if (Object.is(before, after)) step.delete(key);
    else step.set(key, { before, after });
  }
}

/** The state with `step` taken back, and the step that did so. */
export function takeBack<S extends object>(step: Step, state: S): { next: S; reverse: Step } {
  const reverse: Step = new Map();
  const values = new Map<PropertyKey, unknown>();
  for (const [key, { before, after }] of step) {
    const current = read(state, key);
    values.set(key, replayChange(after, before, current));
    reverse.set(key, { before: current, after: values.get(key) });
  }
  if (values.has(WHOLE)) return { next: values.get(WHOLE) as S, reverse };

  const next: S = { ...state, ...Object.fromEntries(values) };
  for (const [key, value] of values) if (value === ABSENT) Reflect.deleteProperty(next, key);
  return { next: Object.setPrototypeOf(next, Object.getPrototypeOf(state)), reverse };
}

function keysOf(...states: object[]): Iterable<PropertyKey> {
  const arePlain = states.every(isPlainObject);
  return arePlain ? new Set(states.flatMap((state) => Reflect.ownKeys(state))) : [WHOLE];
}

function read(state: object, key: PropertyKey): unknown {
  if (key === WHOLE) return state;
  return Object.hasOwn(state, key) ? Reflect.get(state, key) : ABSENT;
}
