import { distinct } from '../../graph/derived-node';
import type { GraphNode } from '../../graph/graph-node';
import { KeyedNode } from '../../graph/keyed-node';
import { schedule } from '../../graph/rounds';
import { SourceNode } from '../../graph/source-node';
import type { Entrant } from './gate';

/** How an effect's calls stand: all of them, or those of one key. */
export interface EffectStatus {
  /** How many calls are waiting, running or held for their turn. */
  readonly pending: number;
  /** The latest failure, or `undefined`. A new call clears it; another call's success does not. */
  readonly error: unknown;
}

const IDLE: EffectStatus = { pending: 0, error: undefined };

/** An effect's status as graph nodes, so that it changes in the same round as the state. */
export class StatusBoard {
  readonly overall: GraphNode<EffectStatus>;
  readonly #source: SourceNode<EffectStatus>;
  /** Holds only the keys that are not idle. */
  readonly #byKey = new Map<unknown, EffectStatus>();
  readonly #watched = new Map<unknown, GraphNode>();

  constructor(name: string) {
    this.#source = new SourceNode(name, IDLE);
    this.overall = distinct(this.#source, sameStatus);
  }

  of(key: unknown): GraphNode<EffectStatus> {
    const lookUp = (): EffectStatus => this.#byKey.get(key) ?? IDLE;
    return distinct(new KeyedNode(this.#source, key, lookUp, () => this.#watched), sameStatus);
  }

  /** Counts a call in (+1) or out (-1), or only notes a failure (0). Call it in a transaction. */
  record(call: Entrant, change: number, failure?: { readonly error: unknown }): void {
    const { key } = call;
    const advance = ({ pending, error }: EffectStatus): EffectStatus => ({
      pending: pending + change,
      error: failure ? failure.error : change > 0 ? undefined : error,
    });
    if (key !== call) {
      const status = advance(this.#byKey.get(key) ?? IDLE);
      if (sameStatus(status, IDLE)) this.#byKey.delete(key);
      else this.#byKey.set(key, status);
      const node = this.#watched.get(key);
      if (node) schedule(node);
    }
    this.#source.set(advance(this.#source.subject.value));
  }
}

function sameStatus(a: EffectStatus, b: EffectStatus): boolean {
  return a.pending === b.pending && Object.is(a.error, b.error);
}
