import type { EntityId } from '../entity-id';

/**
 * The fewest ids that must have moved for one order to become the other: those outside a longest
 * run of common ids that is in order in both.
 */
export function movedIds(before: readonly EntityId[], after: readonly EntityId[]): Set<EntityId> {
  const ranks = new Map(before.map((id, rank) => [id, rank]));
  const moved = new Set<EntityId>();
  /** For each length, the run of that length which ends on the lowest rank. */
  const runs: Run[] = [];
  for (const id of after) {
    const rank = ranks.get(id);
    if (rank === undefined) continue;
    moved.add(id);
    let [low, high] = [0, runs.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (runs[middle].rank < rank) low = middle + 1;
      else high = middle;
    }
    runs[low] = { id, rank, earlier: runs[low - 1] };
  }
  for (let run = runs.at(-1); run; run = run.earlier) moved.delete(run.id);
  return moved;
}

interface Run {
  readonly id: EntityId;
  readonly rank: number;
  readonly earlier: Run | undefined;
}
