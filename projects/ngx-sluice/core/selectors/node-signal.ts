import { computed, type Signal, signal, untracked } from '@angular/core';
import type { GraphNode } from '../graph/graph-node';
import { KeyedNode } from '../graph/keyed-node';
import { SourceNode } from '../graph/source-node';
import type { Trigger, Triggers } from '../graph/triggers';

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
      sources.push(triggerOf(current.triggers(), current.key, sources));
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

/** Weakly, as a trigger holds the signals that are being watched. */
const collected = /* @__PURE__ */ new FinalizationRegistry<[WeakRef<Triggers<unknown>>, unknown]>(
  ([table, key]) => {
    const triggers = table.deref();
    if (triggers && !--(triggers.get(key) as Trigger).users) triggers.delete(key);
  },
);

/** `user` is an object that lives as long as the signal. */
function triggerOf(triggers: Triggers<unknown>, key: unknown, user: object): Signal<unknown> {
  const trigger = triggers.get(key) ?? Object.assign(signal({}), { users: 0 });
  trigger.users++;
  collected.register(user, [new WeakRef(triggers.set(key, trigger)), key]);
  return trigger as Trigger & Signal<unknown>;
}
