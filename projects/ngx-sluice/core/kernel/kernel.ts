import { ErrorHandler, type Injector, NgZone, PendingTasks, untracked } from '@angular/core';
import type { ShareOptions } from 'ngx-sluice/operators';
import type { Subscriber } from 'rxjs';
import { LinkedList } from '../graph/linked-list';
import { afterDelivery, transact } from '../graph/rounds';
import type { SinkOwner } from '../graph/sink';
import { SourceNode } from '../graph/source-node';
import { currentInjector } from '../injection/current-injector';
import { lookUp } from '../injection/look-up';
import { reportError } from '../injection/report-error';
import type { EffectEvent } from '../state/effect-event';
import { LayeredState } from '../state/layered-state';
import type { StoreOptions } from './store-options';

/**
 * The private side of a store, shared by its selectors, effects and feeds. It adds a lifetime and
 * Angular's services to the state.
 *
 * Services are looked up at first use. An `ErrorHandler` may well inject a store, and asking for
 * it in the constructor would make that a circular dependency.
 */
export class Kernel<S> extends LayeredState<S> implements SinkOwner {
  readonly injector: Injector | undefined;
  readonly share: ShareOptions | undefined;
  readonly subscribers = new LinkedList<Subscriber<unknown>>();
  openStreams = 0;
  onEffectEvent?: (event: EffectEvent) => void;
  onReset?: () => void;
  /** The effects that have calls pending. An idle one is unknown here, so it can be collected. */
  readonly busyEffects = new LinkedList<{ cancelAll(isStoreEnding?: boolean): void }>();
  /** While a reset cancels the calls, none is accepted or started. */
  resetting = false;
  /** Under `provideSluiceTesting`, calls do not keep the application unstable. */
  isUnderTest = false;

  /** Of feeds and add-ons. */
  readonly #teardowns = new Set<() => void>();
  #errorHandler?: ErrorHandler | null;
  #tasks?: PendingTasks | null;
  #resets?: SourceNode<object>;

  constructor(name: string, initial: S, options: StoreOptions) {
    super(name, initial, options.freeze);
    this.injector = options.injector ?? currentInjector();
    this.share = options.share;
  }

  /** Gets a new value at each reset. */
  get resets(): SourceNode<object> {
    return (this.#resets ??= new SourceNode(this.name, {}));
  }

  /** Angular's zone if the caller is in it, else a stand-in that just runs the work. */
  get zone(): Zone {
    return (NgZone.isInAngularZone() && lookUp(this.injector, NgZone)) || NO_ZONE;
  }

  guard(work: () => void): void {
    try {
      untracked(work);
    } catch (error) {
      this.report(error);
    }
  }

  report(error: unknown): void {
    untracked(() => reportError(this.#findErrorHandler(), error));
  }

  onEnd(teardown: () => void): () => void {
    if (this.ended) this.guard(teardown);
    else this.#teardowns.add(teardown);
    return () => this.#teardowns.delete(teardown);
  }

  holdStability(outlivesStore?: boolean): (() => void) | undefined {
    // Such a call may fail when the injector no longer answers.
    if (outlivesStore) this.#findErrorHandler();
    return this.isUnderTest
      ? undefined
      : (this.#tasks ??= lookUp(this.injector, PendingTasks))?.add();
  }

  end(): void {
    if (this.ended) return;
    this.ended = true;
    this.guard(() =>
      transact(() => {
        // Subscribers complete last, so they see any undelivered write and the effects' rollback.
        afterDelivery(() => {
          for (let link = this.subscribers.first; link; link = link.next) {
            const subscriber = link.item;
            this.guard(() => subscriber.complete());
          }
        });
        for (const teardown of this.#teardowns) this.guard(teardown);
        this.#teardowns.clear();
        for (const effect of this.busyEffects.toArray()) effect.cancelAll(true);
      }),
    );
  }

  #findErrorHandler(): ErrorHandler | null | undefined {
    return (this.#errorHandler ??= lookUp(this.injector, ErrorHandler));
  }
}

type Zone = Pick<NgZone, 'run' | 'runOutsideAngular'>;

const NO_ZONE: Zone = { run: untracked, runOutsideAngular: untracked };

/** What a selector needs of its store, whatever the type of the state. */
export type AnyKernel = SinkOwner & Pick<Kernel<never>, 'share' | 'resets' | 'zone'>;
