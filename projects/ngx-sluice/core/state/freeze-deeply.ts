import { SluiceError } from 'ngx-sluice/operators';
import { BAD_OPTION } from '../error-codes';

/** What has been walked already, so a write costs only as much as it adds to the state. */
const walked = { true: /* @__PURE__ */ new WeakSet(), strict: /* @__PURE__ */ new WeakSet() };

/** The objects that have been seen in an array. */
const elements = /* @__PURE__ */ new WeakSet<object>();

/** Under this key, an entity collection and each node of its tree give what they hold. */
const CONTENTS = /* @__PURE__ */ Symbol.for('ngx-sluice.contents');

/**
 * Freezes the plain objects and arrays reachable from `root` without passing a class instance.
 * `'strict'` passes entity collections too.
 *
 * An object in an array has its properties locked, but can gain one: Signal Forms marks each with a
 * symbol, to follow it when the array changes.
 */
export function freezeDeeply<T>(root: T, mode: true | 'strict'): T {
  const seen = walked[`${mode}`];
  const found: object[] = [];
  for (const stack: unknown[] = [root]; stack.length;) {
    const value = stack.pop();
    if (!isObject(value) || seen.has(value)) continue;
    if (!isPlain(value)) {
      if (mode === 'strict' && CONTENTS in value) stack.push(value[CONTENTS]);
      continue;
    }
    seen.add(value);
    found.push(value);
    if (Array.isArray(value)) {
      value.forEach((item: unknown) => {
        if (isObject(item) && !Array.isArray(item)) elements.add(item);
        stack.push(item);
      });
    } else {
      // Through descriptors, so that no getter runs.
      for (const key of Reflect.ownKeys(value)) {
        stack.push(Object.getOwnPropertyDescriptor(value, key)?.value);
      }
    }
  }
  // Only now, since an object may be met under a key first and in an array later.
  for (const value of found) (elements.has(value) ? lockProperties : Object.freeze)(value);
  return root;
}

/** Throws for a misspelt `'strict'`, which would otherwise freeze less than was asked, in silence. */
export function checkFreeze(storeName: string, freeze: unknown): void {
  if (typeof freeze !== 'string' || freeze === 'strict') return;
  throw new SluiceError(
    BAD_OPTION,
    `${storeName}: freeze`,
    `is "${freeze}". Pass true, false or 'strict'.`,
  );
}

function lockProperties(value: object): void {
  for (const key of Reflect.ownKeys(value)) {
    const isData = 'value' in (Object.getOwnPropertyDescriptor(value, key) ?? {});
    Object.defineProperty(value, key, { configurable: false, ...(isData && { writable: false }) });
  }
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && !!value;
}

/** Judges by the prototype's shape, not its identity, to recognise values from other realms. */
function isPlain(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return !prototype || Array.isArray(prototype) || !Object.getPrototypeOf(prototype);
}
