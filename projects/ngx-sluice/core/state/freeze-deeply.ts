/** What has been walked already, so a write costs only as much as it adds to the state. */
const walked = /* @__PURE__ */ new WeakSet<object>();

/** Freezes the plain objects and arrays reachable from `root` without passing a class instance. */
export function freezeDeeply(root: unknown): void {
  const stack = [root];
  while (stack.length) {
    const value = stack.pop();
    if (!isPlain(value) || walked.has(value)) continue;
    walked.add(Object.freeze(value));
    if (Array.isArray(value)) {
      value.forEach((item) => stack.push(item));
    } else {
      // Through descriptors, so that no getter runs.
      for (const key of Reflect.ownKeys(value)) {
        stack.push(Object.getOwnPropertyDescriptor(value, key)?.value);
      }
    }
  }
}

/** Judges by the prototype's shape, not its identity, to recognise values from other realms. */
function isPlain(value: unknown): value is object {
  if (typeof value !== 'object' || !value) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return !prototype || Array.isArray(prototype) || !Object.getPrototypeOf(prototype);
}
