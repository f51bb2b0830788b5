import { Entities } from 'ngx-sluice/entities';
import { ɵisPlainObject as isPlainObject } from 'ngx-sluice/internal';

const MAX_DEPTH = 1000;

/** Refuses nesting that would overflow the stack of whatever walks the value next. */
export function checkDepth(root: unknown): void {
  const levels = levelsOf(root);
  for (let depth = 1; !levels.next().done; depth++) {
    if (depth > MAX_DEPTH) throw new RangeError(`The value is over ${MAX_DEPTH} levels deep.`);
  }
}

/** The objects in a storable value, level by level from the root, each of them once. */
export function* levelsOf(root: unknown): Generator<object[]> {
  const seen = new Set<unknown>();
  const isNewObject = (value: unknown): value is object =>
    typeof value === 'object' && value !== null && !seen.has(value) && !!seen.add(value);

  for (let level = [root].filter(isNewObject); level.length > 0;) {
    yield level;
    const next: object[] = [];
    for (const parent of level) {
      for (const child of childrenOf(parent)) if (isNewObject(child)) next.push(child);
    }
    level = next;
  }
}

function childrenOf(parent: object): Iterable<unknown> {
  if (parent instanceof Map) return [...parent.keys(), ...parent.values()];
  if (parent instanceof Set || parent instanceof Entities) return parent;
  return Array.isArray(parent) || isPlainObject(parent) ? Object.values(parent) : [];
}
