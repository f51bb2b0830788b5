/** Returns `state` with the keys of `patch` replaced, or `state` itself if none would change. */
export function applyPatch<S extends object>(state: S, patch: Partial<S>): S {
  // Listing symbols is slow, and few patches get that far.
  const changes =
    differsAt(Object.keys(patch), state, patch) || differsAt(Reflect.ownKeys(patch), state, patch);
  return changes ? { ...state, ...patch } : state;
}

function differsAt<S>(keys: PropertyKey[], state: S, patch: Partial<S>): boolean {
  for (const key of keys as (keyof S)[]) if (!Object.is(state[key], patch[key])) return true;
  return false;
}
