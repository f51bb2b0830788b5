/**
 * Work that pauses only where it meets a promise. One piece of code thus serves both kinds of
 * storage, and with a synchronous one it has finished when the call returns, which `await` cannot do.
 */
export type Steps<T = void> = Generator<PromiseLike<unknown>, T, unknown>;

/** `yield* settled(value)` is the `await` of `Steps`. */
export function* settled<T>(value: T | PromiseLike<T>): Steps<T> {
  return isPromiseLike(value) ? ((yield value) as T) : value;
}

export function isPromiseLike<T>(value: T | PromiseLike<T>): value is PromiseLike<T> {
  return typeof (value as Partial<PromiseLike<T>> | null | undefined)?.then === 'function';
}

/** Runs jobs one after another. A job that finds the queue idle starts at once. */
export class StepQueue {
  #lastTurn: Promise<void> | undefined;

  get idle(): boolean {
    return !this.#lastTurn;
  }

  async run(job: Steps): Promise<void> {
    const ahead = this.#lastTurn;
    let endTurn!: () => void;
    const turn = (this.#lastTurn = new Promise((resolve) => (endTurn = resolve)));
    try {
      if (ahead) await ahead;
      let step = job.next();
      while (!step.done) {
        step = await Promise.resolve(step.value).then(
          (value) => job.next(value),
          (error: unknown) => job.throw(error),
        );
      }
    } finally {
      if (this.#lastTurn === turn) this.#lastTurn = undefined;
      endTurn();
    }
  }
}
