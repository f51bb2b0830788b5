/** Returns `state` with the keys of `patch` replaced, or `state` itself if none would change. */
export function applyPatch<S extends object>(state: S, patch: Partial<S>): S {
  const differs = (key: PropertyKey): boolean =>
    !Object.is(state[key as keyof S], patch[key as keyof S]);
  const changes = Object.keys(patch).some(differs) || Reflect.ownKeys(patch).some(differs);
  return changes ? { ...state, ...patch } : state;
}
