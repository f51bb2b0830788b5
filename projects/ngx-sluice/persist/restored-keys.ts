/**
 * The keys that `persist` has put into each store. `transferState` leaves them alone: the server
 * cannot know them, and the next save would replace the user's data with the server's defaults.
 */
export const restoredKeys = /* @__PURE__ */ new WeakMap<object, Set<string>>();
