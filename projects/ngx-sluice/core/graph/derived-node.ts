import { Failure, unwrap } from './failure';
import { type Equality, GraphNode } from './graph-node';
import { runPure } from './purity';
import { epoch } from './source-node';

export type Projector<T> = (...values: never[]) => T;

/** A value computed from other nodes, again only when one of their values has changed. */
export class DerivedNode<T = unknown> extends GraphNode<T> {
  /** The inputs' results at the last run. */
  protected readonly seen: unknown[];
  readonly #project: (...values: unknown[]) => T;
  #checkedAt = -1;

  constructor(inputs: readonly GraphNode[], project: Projector<T>, equal?: Equality<T>) {
    super(inputs, equal);
    this.seen = [...inputs];
    this.#project = project as (...values: unknown[]) => T;
  }

  refresh(): void {
    if (this.#checkedAt === epoch) return;
    const { inputs, seen } = this;
    let changed = !this.version;
    for (let index = 0; index < inputs.length; index++) {
      const input = inputs[index];
      input.refresh();
      if (!Object.is(seen[index], input.result)) {
        seen[index] = input.result;
        changed = true;
      }
    }
    if (changed) runPure(recompute, this);
    this.#checkedAt = epoch;
  }

  /** Runs the projector, and keeps the old result if the new one is equal to it. */
  recompute(): void {
    const previous = this.result;
    const project = this.#project;
    try {
      const { seen } = this;
      const value = seen.length === 1 ? project(unwrap(seen[0])) : project(...seen.map(unwrap));
      const comparable = this.version && !(previous instanceof Failure);
      if (comparable && (this.equal as Equality<T>)(previous, value)) return;
      this.result = value;
    } catch (error) {
      this.result = new Failure(error);
    }
    this.version++;
  }
}

function recompute(node: DerivedNode): void {
  node.recompute();
}
