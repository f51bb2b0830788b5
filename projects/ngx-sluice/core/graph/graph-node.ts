import { Failure } from './failure';
import { type Link, LinkedList } from './linked-list';
import { beginPure, endPure } from './purity';
import type { Watcher } from './rounds';

export type Equality<T> = (a: T, b: T) => boolean;

/** Counts the writes to all sources. A node checked at the current epoch is up to date. */
let epoch = 0;

export function startEpoch(): void {
  epoch++;
}

/**
 * A value in the selector graph. Values are pulled, with `refresh`, and are right with or without
 * watchers. Changes are pushed, with `publish`, along edges that exist only while a subscriber is
 * somewhere downstream. So nothing upstream refers to a node that nobody watches.
 *
 * A node runs its projector only if an input's result differs from that of its last run. The epoch
 * lets it check once for each write, however many paths lead to it. A projector's error is cached
 * like a value.
 */
export abstract class GraphNode<T = unknown> implements Watcher {
  /** Current only after `refresh`. */
  result!: T | Failure;
  /** Counts the changes of `result`; 0 before it is first computed. */
  version = 0;

  readonly #watchers = new LinkedList<Watcher>();
  #edges?: Link<Watcher>[];
  #checkedAt = -1;
  #publishedVersion = 0;

  constructor(
    readonly inputs: readonly GraphNode[],
    private readonly equal?: Equality<never>,
  ) {}

  get isWatched(): boolean {
    return !!this.#watchers.first;
  }

  isSame(previous: unknown, value: unknown): boolean {
    const equal = this.equal as Equality<unknown> | undefined;
    return equal
      ? !(previous instanceof Failure) && equal(previous, value)
      : Object.is(previous, value);
  }

  /** The current result, for callers outside the graph. Projectors cannot write meanwhile. */
  read(): T | Failure {
    beginPure();
    try {
      this.refresh();
    } finally {
      endPure();
    }
    return this.result;
  }

  /** Brings `result` up to date. However many paths lead here, it checks once per write. */
  refresh(): void {
    if (this.#checkedAt === epoch) return;
    this.update();
    this.#checkedAt = epoch;
  }

  publish(): void {
    this.refresh();
    // Stops at an unchanged value, and at the second path into a diamond.
    if (this.#publishedVersion === this.version) return;
    this.#publishedVersion = this.version;
    for (let edge = this.#watchers.first; edge; edge = edge.next) edge.item.publish();
  }

  /** The node to watch for this one's value. It stays the same for as long as it is watched. */
  standIn(): GraphNode<T> {
    return this;
  }

  watch(watcher: Watcher): Link<Watcher> {
    if (!this.isWatched) this.attach();
    return this.#watchers.push(watcher);
  }

  unwatch(edge: Link<Watcher>): void {
    this.#watchers.remove(edge);
    if (!this.isWatched) this.detach();
  }

  /** Pulls the inputs, and sets `result` and `version` if the value has changed. */
  protected abstract update(): void;

  protected attach(): void {
    this.#edges = this.inputs.map((input) => input.standIn().watch(this));
  }

  protected detach(): void {
    this.#edges?.forEach((edge, at) => this.inputs[at].standIn().unwatch(edge));
    this.#edges = undefined;
  }
}
