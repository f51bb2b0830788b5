/**
 * What to put back, by top-level key. Keeping keys instead of whole states lets an undo spare what
 * a restore or another tab has since put under other keys.
 */
export type Step = Map<PropertyKey, unknown>;

/** The one key of a state that has no keys of its own to track: an array, a `Map`, an instance. */
const WHOLE = Symbol('whole state');
const ABSENT = Symbol('absent');

/** Adds a change to `step`. A key that is back at its earlier value leaves the step. */
export function extendStep(
  step: Step,
  previous: object,
  state: object,
  pick: readonly PropertyKey[] | undefined,
): void {
  for (const key of pick ?? keysOf(previous, state)) {
    const earlier = step.has(key) ? step.get(key) : read(previous, key);
    if (Object.is(earlier, read(state, key))) step.delete(key);
    else step.set(key, earlier);
  }
}

/** The state with `step` put back, and the step that reverses that. */
export function applyStep<S extends object>(step: Step, state: S): { next: S; reverse: Step } {
  const reverse: Step = new Map([...step.keys()].map((key) => [key, read(state, key)]));
  if (step.has(WHOLE)) return { next: step.get(WHOLE) as S, reverse };

  const next: S = { ...state, ...Object.fromEntries(step) };
  for (const [key, value] of step) if (value === ABSENT) Reflect.deleteProperty(next, key);
  return { next: Object.setPrototypeOf(next, Object.getPrototypeOf(state)), reverse };
}

function keysOf(...states: object[]): Iterable<PropertyKey> {
  const arePlain = states.every((state) => {
    const prototype: unknown = Object.getPrototypeOf(state);
    return !prototype || !Object.getPrototypeOf(prototype);
  });
  return arePlain ? new Set(states.flatMap((state) => Reflect.ownKeys(state))) : [WHOLE];
}

function read(state: object, key: PropertyKey): unknown {
  if (key === WHOLE) return state;
  return Object.hasOwn(state, key) ? Reflect.get(state, key) : ABSENT;
}
