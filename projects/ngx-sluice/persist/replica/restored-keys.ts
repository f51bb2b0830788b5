/**
 * The keys that `persist` has put into each store. `transferState` leaves them alone: the server
 * cannot know them, and its defaults would hide the user's data.
 */
const restored = /* @__PURE__ */ new WeakMap<object, Set<string>>();

export function markRestored(store: object, keys: readonly string[]): void {
  if (keys.length > 0) restored.set(store, new Set([...restoredKeysOf(store), ...keys]));
}

export function restoredKeysOf(store: object): string[] {
  return [...(restored.get(store) ?? [])];
}
