import { SluiceError } from 'ngx-sluice/operators';
import { BAD_ARGUMENT } from '../error-codes';
import { entryTriggers } from '../graph/entry-triggers';
import { KeyIndex, type KeyLookup } from '../graph/key-index';
import { KeyedNode } from '../graph/keyed-node';
import { NodeSelector } from './node-selector';
import type { Selector } from './selector';

/**
 * Selects one entry of a collection, for the authors of collections. All the selectors that share
 * a source and a `lookup` object cost a write one comparison, and only the changed keys' wake.
 *
 * @example
 * const byIndex: KeyLookup<string[], number, string | undefined> = {
 *   get: (list, index) => list[index],
 *   changedKeys: (before, after, watched) =>
 *     [...watched.keys()].filter((index) => before[index] !== after[index]),
 * };
 * const store = new Store({ names: ['tea', 'rice'] });
 * const second$ = selectByKey(store.select('names'), 1, byIndex);
 */
export function selectByKey<C, K, V>(
  source: Selector<C>,
  key: K,
  lookup: KeyLookup<C, K, V>,
): Selector<V> {
  if (!(source instanceof NodeSelector)) {
    throw new SluiceError(
      BAD_ARGUMENT,
      'selectByKey: source',
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        'must be a selector. A pipe or a plain observable input makes it a plain observable.',
    );
  }
  const [collection, owner] = NodeSelector.partsOf<C>(source);
  const node = new KeyedNode(
    collection,
    key,
    (entries) => lookup.get(entries, key),
    () => KeyIndex.of(collection.standIn(), lookup),
    entryTriggers(collection, lookup),
  );
  return new NodeSelector(owner, node, owner.share);
}
