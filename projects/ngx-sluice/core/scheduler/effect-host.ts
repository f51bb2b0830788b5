import type { LayeredState } from '../state/layered-state';

/**
 * A step in the life of a call: `call` once its optimistic change shows, `result` after `reduce`,
 * and `failure` after the rollback.
 */
export type EffectEvent = { readonly effect: string; readonly input: unknown } & (
  | { readonly phase: 'call' }
  | { readonly phase: 'result'; readonly result: unknown }
  | { readonly phase: 'failure'; readonly error: unknown }
);

/** What an effect needs of its store. The store supplies the parts that involve Angular. */
export interface EffectHost<S> extends LayeredState<S> {
  /** How many feeds and requests are open. */
  openStreams: number;
  onEffectEvent?: (event: EffectEvent) => void;
  /** Runs `work` outside any reactive context, and reports what it throws. */
  guard(work: () => void): void;
  report(error: unknown): void;
  /** Registers a teardown, and returns the function that takes it back. */
  onEnd(teardown: () => void): () => void;
  /** Keeps the application unstable until the returned function is called. */
  holdStability(outlivesStore?: boolean): (() => void) | undefined;
}
