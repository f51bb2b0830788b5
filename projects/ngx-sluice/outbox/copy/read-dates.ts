import type { ɵSavedResult as SavedResult } from 'ngx-sluice/internal';
import { type Collection, hasList, resultsOf } from './collection';

/** When the oldest of what shows was read: the list, which was read at `listReadAt`, or a watched result. */
export function oldestReadOf({ setup }: Collection, listReadAt: number): number | undefined {
  const { observer } = setup;

  /** A lookup that has not read its row in this tab may show the one that a query has brought. */
  function queryReadOf({ answer, ids: [id] }: SavedResult): number {
    const results = answer || observer?.originOf(id).wholeAt ? [] : resultsOf(observer?.keys);
    return Math.max(
      0,
      ...results.map((each) => (each.answer && each.ids.includes(id) ? each.readAt : 0)),
    );
  }

  const dates = resultsOf(observer?.watched).flatMap((each) => [each.readAt, queryReadOf(each)]);
  return Math.floor(dates.reduce(earlierOf, hasList(setup) ? listReadAt : 0)) || undefined;
}

/** A date that is not known is 0, and gives way to the other. */
export function earlierOf(date: number, other: number): number {
  return Math.min(date || other, other || date);
}
