import { DerivedNode } from '../../graph/derived-node';
import type { GraphNode } from '../../graph/graph-node';
import { KeyedNode } from '../../graph/keyed-node';
import { schedule } from '../../graph/rounds';
import { SourceNode } from '../../graph/source-node';
import type { Triggers } from '../../graph/triggers';
import { TupleNode } from '../../graph/tuple-node';
import type { Entrant } from './gate';

/**
 * How an effect's calls stand: all of them, or those of one key. The status changes together with
 * the state. So nobody sees an idle status before the results are in the state, or an error before
 * its optimistic change has been taken back.
 */
export interface EffectStatus {
  /** How many calls are waiting, running or held for their turn. */
  readonly pending: number;
  /** The latest failure, or `undefined`. A new call clears it; another call's success does not. */
  readonly error: unknown;
}

const IDLE: EffectStatus = { pending: 0, error: undefined };

/** Stands for all of an effect's calls, among the keys. */
const ALL = {};

/** An effect's status as graph nodes, so that it changes in the same round as the state. */
export class StatusBoard {
  readonly overall: GraphNode<EffectStatus>;
  /** Gets a new value at each change. */
  readonly #source: SourceNode<object>;
  readonly #resets: GraphNode;
  readonly #watched = new Map<unknown, GraphNode>();
  readonly #triggers: Triggers<unknown> = new Map();
  /** Holds only the keys that are not idle. `ALL` stays, as a map that keeps emptying is slow. */
  readonly #byKey = new Map<unknown, EffectStatus>();
  #resetsSeen = 0;

  constructor(name: string, resets: GraphNode) {
    this.#source = new SourceNode(name, {});
    this.#resets = resets;
    this.overall = this.of(ALL);
  }

  of(key: unknown): GraphNode<EffectStatus> {
    const lookUp = (): EffectStatus => this.#statusOf(key);
    const own = new KeyedNode(
      this.#source,
      key,
      lookUp,
      () => this.#watched,
      () => this.#triggers,
    );
    return new DerivedNode(new TupleNode([own, this.#resets]), lookUp, sameStatus);
  }

  /** Counts a call in (+1) or out (-1), or only notes a failure (0). Call it in a transaction. */
  record(call: Entrant, change: number, failure?: { readonly error: unknown }): void {
    for (const key of call.key === call ? [ALL] : [ALL, call.key]) {
      const { pending, error } = this.#statusOf(key);
      const status = {
        pending: pending + change,
        error: failure ? failure.error : change > 0 ? undefined : error,
      };
      if (key !== ALL && sameStatus(status, IDLE)) this.#byKey.delete(key);
      else this.#byKey.set(key, status);
      const node = this.#watched.get(key);
      if (node) schedule(node);
      this.#triggers.get(key)?.set({});
    }
    this.#source.set({});
  }

  /** The board notices a reset by itself, because the store does not know its idle effects. */
  #statusOf(key: unknown): EffectStatus {
    if (this.#resetsSeen !== this.#resets.version) this.#byKey.clear();
    this.#resetsSeen = this.#resets.version;
    return this.#byKey.get(key) ?? IDLE;
  }
}

function sameStatus(a: EffectStatus, b: EffectStatus): boolean {
  return a.pending === b.pending && Object.is(a.error, b.error);
}
