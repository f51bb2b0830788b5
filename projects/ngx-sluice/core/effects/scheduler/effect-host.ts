import type { GraphNode } from '../../graph/graph-node';
import type { LinkedList } from '../../graph/linked-list';
import type { EffectEvent } from '../../state/effect-event';
import type { LayeredState } from '../../state/layered-state';

/** What an effect needs of its store. The store supplies the parts that involve Angular. */
export interface EffectHost<S> extends LayeredState<S> {
  /** How many feeds and requests are open. */
  openStreams: number;
  onEffectEvent?: (event: EffectEvent) => void;
  /** The effects that have calls pending. */
  readonly busyEffects: LinkedList<BusyEffect>;
  /** Changes at each reset. */
  readonly resets: GraphNode;
  /** Whether a reset is cancelling the calls. */
  readonly resetting: boolean;
  /** The caller's zone. */
  readonly zone: HostZone;
  /** Runs `work` outside any reactive context, and reports what it throws. */
  guard(work: () => void): void;
  report(error: unknown): void;
  /** Keeps the application unstable until the returned function is called. */
  holdStability(outlivesStore?: boolean): (() => void) | undefined;
}

export interface BusyEffect {
  /** Calls that may outlive the store stay if it `isStoreEnding`. */
  cancelAll(isStoreEnding?: boolean): void;
}

/** With zone.js, a timer started inside keeps the application unstable, and work inside renders it. */
export interface HostZone {
  run<T>(work: () => T): T;
  runOutsideAngular(work: () => void): void;
}
