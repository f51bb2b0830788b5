import type { Failure } from './failure';
import type { Delivery, Watcher } from './rounds';

export type Equality<T> = (a: T, b: T) => boolean;

/**
 * A value in the selector graph. Values are pulled, with `refresh`, and are right with or without
 * watchers. Changes are pushed, with `publish`, along edges that exist only while a subscriber is
 * somewhere downstream. So nothing upstream refers to a node that nobody watches.
 */
export abstract class GraphNode<T = unknown> implements Watcher {
  /** Current only after `refresh`. */
  result!: T | Failure;
  /** Counts the changes of `result`; 0 before it is first computed. */
  version = 0;
  /** The watchers that hand a change on by key, one for each way of looking keys up. */
  keyIndexes?: Map<object, Watcher>;

  #watchers?: Set<Watcher>;
  #publishedVersion = 0;

  constructor(
    readonly inputs: readonly GraphNode[],
    readonly equal: Equality<never> = Object.is,
  ) {}

  abstract refresh(): void;

  publish(due: Delivery[]): void {
    this.refresh();
    // Stops at an unchanged value, and at the second path into a diamond.
    if (this.#publishedVersion === this.version) return;
    this.#publishedVersion = this.version;
    if (this.#watchers) for (const watcher of this.#watchers) watcher.publish(due);
  }

  watch(watcher: Watcher): void {
    if (!this.#watchers?.size) this.attach();
    (this.#watchers ??= new Set()).add(watcher);
  }

  unwatch(watcher: Watcher): void {
    if (this.#watchers?.delete(watcher) && !this.#watchers.size) this.detach();
  }

  protected attach(): void {
    for (const input of this.inputs) input.watch(this);
  }

  protected detach(): void {
    for (const input of this.inputs) input.unwatch(this);
  }
}
