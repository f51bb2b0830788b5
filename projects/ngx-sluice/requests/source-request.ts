import { defer, ObservableInput, Observer, Subject, takeUntil } from 'rxjs';

/** One run of the user's fetch function, which can be cancelled even while it is starting. */
export class SourceRequest<T> {
  /**
   * - `waiting`: it has given no value yet.
   * - `superseded`: the same, but its first value is already out of date.
   * - `answering`: its first value is being delivered, and it may complete straight after.
   * - `streaming`: it has stayed open after its first value.
   */
  phase: 'waiting' | 'superseded' | 'answering' | 'streaming' = 'waiting';
  readonly #controller = new AbortController();
  readonly #cancellation = new Subject<void>();
  #isCancelled = false;

  /** The observer hears nothing after `cancel`. */
  start(fetch: (abortSignal: AbortSignal) => ObservableInput<T>, observer: Observer<T>): void {
    if (this.#isCancelled) return;
    defer(() => fetch(this.#controller.signal))
      .pipe(takeUntil(this.#cancellation))
      .subscribe({ ...observer, complete: () => this.#isCancelled || observer.complete() });
  }

  cancel(): void {
    this.#isCancelled = true;
    // Unsubscribing comes first, so that an error raised by the abort finds nobody listening.
    this.#cancellation.next();
    this.#controller.abort();
  }
}
