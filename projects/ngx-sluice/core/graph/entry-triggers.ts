import type { GraphNode } from './graph-node';
import type { KeyLookup } from './key-index';
import { KeyedNode } from './keyed-node';
import { SourceNode } from './source-node';
import type { Triggers } from './triggers';

type State = Record<PropertyKey, unknown>;

/** By store, by way of looking keys up, and by the state's key. */
const tables = /* @__PURE__ */ new WeakMap<GraphNode, WeakMap<object, Map<unknown, unknown>>>();

/**
 * The triggers for the entries of a collection that lies directly under a key of a state. Any other
 * collection has none: finding its changes at the write would take running a projector.
 */
export function entryTriggers<C, K>(
  collection: GraphNode<C>,
  lookup: KeyLookup<C, K, unknown>,
): (() => Triggers<K>) | undefined {
  const [source] = collection.inputs;
  if (!(collection instanceof KeyedNode && source instanceof SourceNode)) return undefined;
  const key = collection.key as PropertyKey;
  return () => {
    const byLookup = tables.get(source) ?? new WeakMap<object, Map<unknown, unknown>>();
    const byKey = byLookup.get(lookup) ?? new Map<unknown, unknown>();
    tables.set(source, byLookup.set(lookup, byKey));
    if (!byKey.has(key)) byKey.set(key, follow(source as SourceNode<State>, key, lookup));
    return byKey.get(key) as Triggers<K>;
  };
}

function follow<C, K>(
  source: SourceNode<State>,
  key: PropertyKey,
  lookup: KeyLookup<C, K, unknown>,
): Triggers<K> {
  const triggers: Triggers<K> = new Map();
  let last = source.subject.value;
  source.subject.subscribe((state) => {
    const before = last;
    last = state;
    let keys;
    try {
      if (!triggers.size || before[key] === state[key]) return;
      keys = [...lookup.changedKeys(before[key] as C, state[key] as C, triggers)];
    } catch {
      // With no comparison to go by, each signal finds out for itself, errors included.
      keys = triggers.keys();
    }
    for (const changed of keys) triggers.get(changed)?.set({});
  });
  return triggers;
}
