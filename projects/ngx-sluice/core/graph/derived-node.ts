import { Failure, unwrap } from './failure';
import { type Equality, GraphNode } from './graph-node';

/** A value computed from another node, again only when that node's value has changed. */
export class DerivedNode<T = unknown, I = unknown> extends GraphNode<T> {
  readonly #input: GraphNode<I>;
  readonly #project: (value: I) => T;
  /** The input's result at the last run. */
  #seen: unknown = this;

  constructor(input: GraphNode<I>, project: (value: I) => T, equal?: Equality<T>) {
    super([input], equal);
    this.#input = input;
    this.#project = project;
  }

  protected update(): void {
    this.#input.refresh();
    const value = this.#input.result;
    if (Object.is(this.#seen, value)) return;
    this.#seen = value;
    const project = this.#project;
    try {
      const result = project(unwrap(value));
      if (this.version && this.isSame(this.result, result)) return;
      this.result = result;
    } catch (error) {
      this.result = new Failure(error);
    }
    this.version++;
  }
}

/** The same node, or with `equal` one that passes on only the changes that it tells apart. */
export function distinct<T>(node: GraphNode<T>, equal?: Equality<T>): GraphNode<T> {
  return equal ? new DerivedNode(node, (value) => value, equal) : node;
}
