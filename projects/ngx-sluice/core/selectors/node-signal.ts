import { computed, type Signal, signal, untracked, type WritableSignal } from '@angular/core';
import type { GraphNode } from '../graph/graph-node';
import { KeyedNode } from '../graph/keyed-node';
import { SourceNode } from '../graph/source-node';
import type { Triggers } from '../graph/triggers';

/**
 * A signal that depends on the keys or else the sources above `node`, and takes its value from `read`.
 * Both worlds thus share one cached result: they cannot disagree, and no projector runs twice.
 */
export function nodeSignal<T>(node: GraphNode<T>, read: () => T): Signal<T> {
  const sources: (() => unknown)[] = [];
  const upstream = new Set<GraphNode>([node]);
  for (const current of upstream) {
    if (current instanceof SourceNode) sources.push((current.mirror ??= mirror(current)));
    if (current instanceof KeyedNode && current.triggers)
      sources.push(triggerOf(current.triggers(), current.key));
    else for (const input of current.inputs) upstream.add(input);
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

const collected = /* @__PURE__ */ new FinalizationRegistry<[Triggers<unknown>, unknown]>(
  ([triggers, key]) => triggers.get(key)?.deref() ?? triggers.delete(key),
);

function triggerOf(triggers: Triggers<unknown>, key: unknown): Signal<unknown> {
  let trigger = triggers.get(key)?.deref() as WritableSignal<object> | undefined;
  if (!trigger) {
    triggers.set(key, new WeakRef((trigger = signal({}))));
    collected.register(trigger, [triggers, key]);
  }
  return trigger;
}
