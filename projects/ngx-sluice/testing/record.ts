import { from, ObservableInput } from 'rxjs';

/**
 * Subscribes to a source and keeps what it sends, for a test to look at. An error is kept too, not
 * thrown.
 *
 * @example
 * const count = record(store.select('count'));
 * store.patchState({ count: 1 });
 * expect(count.values).toEqual([0, 1]);
 */
export function record<T>(source$: ObservableInput<T>): Recording<T> {
  const recording = {
    values: [] as T[],
    error: undefined as unknown,
    completed: false,
    stop: (): void => subscription.unsubscribe(),
  };
  const subscription = from(source$).subscribe({
    next: (value) => recording.values.push(value),
    error: (error) => (recording.error = error),
    complete: () => (recording.completed = true),
  });
  return recording;
}

/**
 * What `record` has heard so far.
 *
 * @example
 * let counts: Recording<number>;
 * beforeEach(() => {
 *   counts = record(store.select('count'));
 * });
 * afterEach(() => counts.stop());
 */
export interface Recording<T> {
  /** Every value, oldest first. The one array grows as they come. */
  readonly values: readonly T[];
  /** The error that ended the source, or `undefined`. */
  readonly error: unknown;
  /** Whether the source completed. An error or `stop()` leaves this false. */
  readonly completed: boolean;
  /** Unsubscribes, and keeps what was heard. */
  stop(): void;
}
