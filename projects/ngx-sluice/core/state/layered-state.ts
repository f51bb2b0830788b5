import { assertWritable, runPure } from '../graph/purity';
import { beginTransaction, endTransaction, transactionId } from '../graph/rounds';
import { SourceNode } from '../graph/source-node';
import { checkState } from './check-state';
import { checkFreeze, freezeDeeply } from './freeze-deeply';
import type { ChangeOrigin, StoreChange } from './store-change';

/** An optimistic change. It is applied again whenever the state beneath it changes. */
export interface Layer<S> {
  readonly apply: (state: S) => S;
  /** Told when applying it again threw. The layer is gone by then. */
  readonly onThrow: (error: unknown) => void;
}

/** A store's two states: the confirmed one, and the visible one, which has the layers on top. */
export class LayeredState<S> {
  confirmed: S;
  readonly visible: SourceNode<S>;
  /** Once set, writes are ignored. Layers can still be withdrawn. */
  ended = false;
  onChange?: (change: StoreChange<S>) => void;

  /** In the order that they are applied. After changing it, call `refresh`. */
  layers?: Set<Layer<S>>;

  constructor(
    readonly name: string,
    readonly initial: S,
    readonly freeze: boolean | 'strict' = true,
  ) {
    if (typeof ngDevMode === 'undefined' || ngDevMode) checkFreeze(name, freeze);
    this.confirmed = this.#compute(() => initial, initial);
    this.visible = new SourceNode(name, initial);
  }

  /** Changes the confirmed state, and takes the `replaced` layer off in the same step. */
  write(
    update: (state: S) => S,
    label?: string,
    origin: ChangeOrigin = 'app',
    replaced?: Layer<S>,
  ): void {
    if (this.ended) return;
    assertWritable(this.name);
    const previous = this.confirmed;
    const state = (this.confirmed = this.#compute(update, previous));
    const withdrawn = replaced && this.layers?.delete(replaced);
    if (state === previous && !withdrawn) return;
    beginTransaction();
    try {
      const broken = this.#rebase();
      if (state !== previous) {
        this.onChange?.({ previous, state, label, origin, batchId: transactionId });
      }
      broken?.forEach(tellOwner);
    } finally {
      endTransaction();
    }
  }

  /** Call it inside a transaction. If the layer throws, so does this, and nothing changes. */
  addLayer(layer: Layer<S>): void {
    this.visible.set(this.#compute(layer.apply, this.visible.subject.value));
    (this.layers ??= new Set()).add(layer);
  }

  /** Call it inside a transaction. Takes many, as the rest are applied again only once. */
  withdraw(layers: (Layer<S> | undefined)[]): void {
    if (layers.filter((layer) => layer && this.layers?.delete(layer)).length) this.refresh();
  }

  /** Applies the layers again. Call it inside a transaction. */
  refresh(): void {
    this.#rebase()?.forEach(tellOwner);
  }

  /**
   * Shows the confirmed state under the layers, dropping those that throw. Telling their owners
   * runs callbacks that may write, so they are handed back, to be told last.
   */
  #rebase(): Broken<S> | undefined {
    let state = this.confirmed;
    let broken: Broken<S> | undefined;
    if (this.layers?.size) {
      for (const layer of this.layers) {
        try {
          state = this.#compute(layer.apply, state);
        } catch (error) {
          this.layers.delete(layer);
          (broken ??= new Map()).set(layer, error);
        }
      }
    }
    this.visible.set(state);
    return broken;
  }

  #compute(update: (state: S) => S, from: S): S {
    const state = checkState(this.name, runPure(update, from));
    if ((typeof ngDevMode === 'undefined' || ngDevMode) && this.freeze) {
      freezeDeeply(state, this.freeze === 'strict' ? 'strict' : true);
    }
    return state;
  }
}

/** The layers that threw, with their errors. */
type Broken<S> = Map<Layer<S>, unknown>;

function tellOwner<S>(error: unknown, layer: Layer<S>): void {
  layer.onThrow(error);
}
