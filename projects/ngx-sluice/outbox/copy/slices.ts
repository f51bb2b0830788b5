import { ɵstartBackgroundTimer as startBackgroundTimer } from 'ngx-sluice/internal';
import type { CopyRecord } from './records';

// Spreads long work over several tasks, so that saving does not hold up the page.

const SLICE_MS = 5;
/** Between the slices of a compaction, which is in no hurry. With no rest, its garbage collections pause the page for longer. */
const REST_MS = 20;
const RECORDS_PER_WRITE = 20;
/** For reading and for deleting records. */
export const REQUESTS_PER_TASK = 100;

/** The records for one write at a time, at least once. `undefined` stands for work that gave no record. */
export function* slicesOf(
  records: Iterable<CopyRecord | undefined>,
): Iterable<[slice: CopyRecord[], isLast: boolean]> {
  let slice: CopyRecord[] = [];
  let end = performance.now() + SLICE_MS;
  for (const record of records) {
    if (slice.length === RECORDS_PER_WRITE || performance.now() > end) {
      yield [slice, false];
      [slice, end] = [[], performance.now() + SLICE_MS];
    }
    if (record) slice.push(record);
  }
  yield [slice, true];
}

/** Runs `steps` to their end, unless `isWanted` ends first. */
export async function inSlices<R>(
  steps: Iterator<unknown, R>,
  isWanted: () => boolean,
): Promise<R | undefined> {
  while (isWanted()) {
    for (const end = performance.now() + SLICE_MS; performance.now() < end;) {
      const step = steps.next();
      if (step.done) return step.value;
    }
    await new Promise<void>((resolve) => startBackgroundTimer(resolve, REST_MS));
  }
  return undefined;
}
