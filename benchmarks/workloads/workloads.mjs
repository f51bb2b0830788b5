import { libraries } from '../libraries/libraries.mjs';
import * as entity from './entity-workloads.mjs';
import * as store from './store-workloads.mjs';
import * as stream from './stream-workloads.mjs';

/**
 * The workloads, each with its `target` ratio over the fastest peer and its `entrants`.
 * `start(library)` sets one up, untimed, and returns:
 *
 * - `run()`, the timed operation;
 * - `check(runs)`, which throws unless all the runs so far had their full effect;
 * - optionally `prepare(runs)`, untimed work ahead of that many runs.
 */
export const workloads = [
  store.oneWrite,
  store.keySelectors,
  store.functionSelectors,
  store.diamonds,
  store.lifecycle,
  entity.updateByNumber,
  entity.updateByString,
  entity.loadByNumber,
  entity.loadByString,
  entity.addAndRemove,
  store.derivedSignal,
  stream.eagerSynchronous,
  stream.eagerReversed,
  stream.collect,
].map((workload) => ({
  ...workload,
  entrants: libraries.filter(
    (library) => workload.suits(library) && (library.onlyFor?.includes(workload.id) ?? true),
  ),
}));
