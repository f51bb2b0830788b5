/** What a projector threw, cached in place of a value. A wrapper, as anything can be thrown. */
export class Failure {
  constructor(readonly error: unknown) {}
}

/** Returns the value, or throws the error that stands in for it. */
export function unwrap<T>(result: T | Failure): T {
  if (result instanceof Failure) throw result.error;
  return result;
}
