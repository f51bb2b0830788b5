import type { EntityTable } from '../entity-table';
import type { TwoEndedArray } from '../two-ended-array';

export type Compare<T> = (a: T, b: T) => number;

/** Some of a collection's items, in some order: what a view, a sum or counts are made from. */
export interface Selection<T> {
  /** Knows the position of each item. Positions are in the collection's order, and break the last ties. */
  readonly table: EntityTable<T>;
  /** By position. Two versions share what has not changed, so they are quick to compare. */
  readonly members: TwoEndedArray<T>;
  readonly size: number;
  /** The first that tells two items apart decides their order. */
  readonly compares: readonly Compare<T>[];
  /** How it was made from an earlier version, which spares those who follow it a comparison. */
  readonly lastStep?: Step<T>;
}

export interface Step<T> {
  readonly from: TwoEndedArray<T>;
  readonly changes: Difference<T>[];
}

/** The item at one position, in two versions of a selection. */
export interface Difference<T> {
  readonly position: number;
  readonly before: T | undefined;
  readonly after: T | undefined;
}

/** Gives nothing where so much has changed that starting afresh is less work. */
export function differences<T>(
  earlier: Selection<T> | undefined,
  later: Selection<T>,
): Difference<T>[] | undefined {
  if (earlier && later.lastStep?.from === earlier.members) return later.lastStep.changes;
  const found: Difference<T>[] = [];
  const limit = Math.max(16, later.size / 4);
  const isComplete = earlier?.members.compareWith(
    later.members,
    (before, after, position) => found.push({ position, before, after }) <= limit,
  );
  return isComplete ? found : undefined;
}
