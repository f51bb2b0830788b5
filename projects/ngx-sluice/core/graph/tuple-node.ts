import { Failure } from './failure';
import { GraphNode } from './graph-node';

/** Several nodes' values as one: a new array whenever any has changed, or their first failure. */
export class TupleNode extends GraphNode<unknown[]> {
  #values: unknown[] = [];

  protected update(): void {
    const { inputs } = this;
    const values = new Array<unknown>(inputs.length);
    let changed = !this.version;
    let failure: Failure | undefined;
    for (let at = 0; at < inputs.length; at++) {
      inputs[at].refresh();
      const result = (values[at] = inputs[at].result);
      changed ||= !Object.is(result, this.#values[at]);
      if (result instanceof Failure) failure ??= result;
    }
    if (!changed) return;
    this.#values = values;
    this.result = failure ?? values;
    this.version++;
  }
}
