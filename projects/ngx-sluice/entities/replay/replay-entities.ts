import { type Entities, tableOf } from '../entities';
import type { EntityId } from '../entity-id';
import { movedIds } from './moved-ids';

type Collection<T> = Entities<T, EntityId>;

/** `replayChange` for collections. Edits cost by the items changed; a new order is linear. */
export function replayEntities<T>(
  before: Collection<T>,
  after: Collection<T>,
  onto: Collection<T>,
  replayItem: (before: T, after: T, onto: T) => T,
): Collection<T> {
  const changed = tableOf(after).changedIds(tableOf(before), Infinity);
  const removed: EntityId[] = [];
  const written: T[] = [];
  const placed = new Set<EntityId>();
  for (const id of new Set(changed ?? [...before.ids, ...after.ids])) {
    const [from, to, target] = [before.get(id), after.get(id), onto.get(id)];
    if (to === undefined) {
      removed.push(id);
    } else if (from === undefined) {
      written.push(to);
      if (target === undefined) placed.add(id);
    } else if (target !== undefined) {
      written.push(replayItem(from, to, target));
    }
  }

  const result = onto.remove(removed).upsert(written);
  if (tableOf(after).order === tableOf(before).order) return result;
  for (const id of movedIds(before.ids, after.ids)) if (onto.has(id)) placed.add(id);
  return placed.size > 0 ? place(result, placed, after.ids) : result;
}

/** Puts each of the `placed` items after the nearest one that precedes it in `order`. */
function place<T>(
  collection: Collection<T>,
  placed: ReadonlySet<EntityId>,
  order: readonly EntityId[],
): Collection<T> {
  const front: EntityId[] = [];
  const followers = new Map<EntityId, EntityId[]>();
  let run = front;
  for (const id of order) {
    if (placed.has(id)) run.push(id);
    else if (collection.has(id)) followers.set(id, (run = []));
  }
  const rest = collection.ids.flatMap((id) =>
    placed.has(id) ? [] : [id, ...(followers.get(id) ?? [])],
  );
  return collection.setAll([...front, ...rest].map((id) => collection.get(id) as T));
}
