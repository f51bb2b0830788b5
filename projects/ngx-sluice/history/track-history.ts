import { Injector } from '@angular/core';
import {
  batch,
  checkOption,
  SluiceError,
  Store,
  storeHandle,
  type Selector,
  type StoreChange,
} from 'ngx-sluice';
import { BAD_OPTION } from './error-codes';
import { Timeline } from './timeline';

/**
 * What `trackHistory` remembers.
 *
 * @example
 * ```ts
 * const options: HistoryOptions<EditorState> = { pick: ['draft'], limit: 20 };
 * ```
 */
export interface HistoryOptions<S> {
  /** How many steps can be undone: a positive integer or `Infinity`, 100 by default. */
  limit?: number;
  /** The top-level keys to track. Changes to other keys make no step and are never undone. */
  pick?: readonly (keyof S)[];
  /**
   * Tells the changes that are not the user's, such as a socket's. They make no step, keep the redo
   * steps, and are spared by an undo. So is what subscribers write in answer.
   */
  skip?(change: StoreChange<S>): boolean;
  /** Changes with one label that follow each other within this many ms are one step. 0 by default. */
  mergeWithin?: number;
}

/**
 * Undo and redo for one store. The methods need no `this`.
 *
 * @example
 * ```html
 * <button [disabled]="!history.canUndo$.signal()" (click)="history.undo()">Undo</button>
 * ```
 */
export interface StoreHistory {
  /** Takes back the latest step. Does nothing if there is none. */
  undo(): void;
  /** Repeats the step last undone. Does nothing if there is none, as after a new step. */
  redo(): void;
  /** Forgets every step and leaves the state as it is. */
  clear(): void;
  /** Whether there is a step to undo. Changes together with the state. */
  readonly canUndo$: Selector<boolean>;
  /** Whether there is a step to redo. Changes together with the state. */
  readonly canRedo$: Selector<boolean>;
}

/**
 * Records the changes to a store's confirmed state, from this call until the store ends.
 *
 * - A write is one step, together with what subscribers write in answer. It discards the steps that
 *   could be redone. An effect's result and a feed's value are writes too.
 * - A `batch` is one step, or none if every tracked key ends as it began.
 * - An optimistic edit makes no step until it is confirmed.
 * - A restore from storage, another tab or a server render makes no step, and nor does time travel.
 * - `resetStore` makes no step, and forgets every earlier one.
 *
 * An undo applies its step backwards to the present state, with `replayChange`. So it keeps what
 * has come from elsewhere since, even in the same collection or the same item. A step keeps the
 * values that it replaced in memory.
 *
 * Undo and redo are ordinary writes, labelled `undo` and `redo`. They are persisted and sent to
 * other tabs, and they send no request.
 *
 * @example
 * ```ts
 * class EditorStore extends Store<EditorState> {
 *   readonly history = trackHistory(this, { pick: ['draft'] });
 * }
 * ```
 */
export function trackHistory<S extends object>(
  store: Store<S>,
  { limit = 100, pick, skip, mergeWithin = 0 }: HistoryOptions<NoInfer<S>> = {},
): StoreHistory {
  const handle = storeHandle(store);
  const owner = `trackHistory(${handle.name})`;
  if (pick !== undefined && !Array.isArray(pick)) {
    throw new SluiceError(
      BAD_OPTION,
      `${owner}: pick`,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) && 'must be an array of top-level keys.',
    );
  }
  if (skip !== undefined && typeof skip !== 'function') {
    throw new SluiceError(
      BAD_OPTION,
      `${owner}: skip`,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) && 'must be a function of a change.',
    );
  }
  const timeline = new Timeline<S>({
    limit: checkOption(owner, 'limit', limit, 'limit'),
    mergeWithin: checkOption(owner, 'mergeWithin', mergeWithin, 'duration'),
    pick,
    skip: isSkipped,
  });

  // An empty injector hides this store from store observers such as DevTools.
  const injector = Injector.create({ providers: [] });
  const status = new Store({ canUndo: false, canRedo: false, skips: 0 }, { name: owner, injector });
  // A projector runs between a batch's own writes and those that subscribers make in answer.
  status.select(status.select('skips'), () => timeline.ignoreRestOfBatch()).subscribe();

  function isSkipped(change: StoreChange<S>): boolean {
    try {
      if (!skip?.(change)) return false;
    } catch (error) {
      handle.reportError(error);
      return false;
    }
    status.patchState(({ skips }) => ({ skips: skips + 1 }));
    return true;
  }

  const update = (change: () => void): void =>
    batch(() => {
      change();
      status.patchState({ canUndo: timeline.canUndo, canRedo: timeline.canRedo });
    });
  const travel = (direction: 'undo' | 'redo'): void =>
    update(() =>
      timeline.travel(direction, handle.confirmed, (next) => handle.write(next, direction, 'app')),
    );
  const clear = (): void => update(() => timeline.clear());

  handle.changes$.subscribe((change) => update(() => timeline.record(change)));
  handle.resets$.subscribe(() => update(() => timeline.reset()));
  handle.onDestroy(() => {
    clear();
    status.destroy();
  });

  return {
    undo: () => travel('undo'),
    redo: () => travel('redo'),
    clear,
    canUndo$: status.select('canUndo'),
    canRedo$: status.select('canRedo'),
  };
}
