/**
 * Makes the abort signal only for a request that asks for it, as that takes longer than the rest of a
 * call. The getter is an own property, so that spreading the context copies it, and one function for all:
 * an object literal would make a new one, and with it a slow object, each time.
 */
export class AttemptContext {
  declare readonly abortSignal: AbortSignal;
  #controller?: AbortController;

  constructor() {
    Object.defineProperty(this, 'abortSignal', signalProperty);
  }

  /** Not a method, which the request would see. */
  static controllerOf(context: AttemptContext): AbortController {
    return (context.#controller ??= new AbortController());
  }
}

const signalProperty = {
  enumerable: true,
  get(this: AttemptContext): AbortSignal {
    return AttemptContext.controllerOf(this).signal;
  },
};
