import { computed, type Signal, signal, untracked } from '@angular/core';
import type { GraphNode } from '../graph/graph-node';
import { SourceNode } from '../graph/source-node';

/**
 * A signal that depends on the sources above `node`, and takes its value from `read`. Both worlds
 * thus share one cached result: they cannot disagree, and no projector runs twice.
 */
export function nodeSignal<T>(node: GraphNode<T>, read: () => T): Signal<T> {
  const sources: (() => unknown)[] = [];
  const upstream = new Set<GraphNode>([node]);
  for (const current of upstream) {
    if (current instanceof SourceNode) sources.push((current.mirror ??= mirror(current)));
    for (const input of current.inputs) upstream.add(input);
  }
  return computed(() => {
    for (const source of sources) source();
    return read();
  });
}

function mirror(source: SourceNode): Signal<unknown> {
  const copy = signal(source.result);
  // A template may be the first to ask, and Angular refuses a tracked write there.
  untracked(() => source.subject.subscribe(copy.set));
  return copy;
}
