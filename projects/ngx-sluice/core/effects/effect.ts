import type { Signal } from '@angular/core';
import { SluiceError } from 'ngx-sluice/operators';
import type { ObservableInput, Subscription } from 'rxjs';
import { BAD_OPTION } from '../error-codes';
import type { EffectCall } from './scheduler/call';
import { checkEffectOptions, type EffectOptions } from './scheduler/effect-options';
import type { EffectContext } from './scheduler/request';
import { Scheduler } from './scheduler/scheduler';
import { SlotWatch } from './scheduler/slot-watch';
import type { EffectStatus } from './scheduler/status-board';
import { NodeSelector } from '../selectors/node-selector';
import type { Selector } from '../selectors/selector';
import { connectFeed, type ConnectOptions } from '../kernel/feed';
import type { Kernel } from '../kernel/kernel';

/** A store's asynchronous operation. Call it like a method. */
export interface Effect<I, R> {
  (input: I): EffectCall<R>;
  /** Calls the effect with each value, until the store or the caller's injection context ends. */
  connect(source: ObservableInput<I> | Signal<I>, options?: ConnectOptions): Subscription;
  /** Cancels every pending call. Feeds go on. */
  cancel(): void;
  /** How many calls are pending, and the latest failure. */
  readonly status$: Selector<EffectStatus>;
  /** The same status, as a signal. */
  readonly status: Signal<EffectStatus>;
  /** The status of one key's calls. The effect needs the `key` option. */
  statusOf(key: unknown): Selector<EffectStatus>;
}

/** Presents a scheduler as an `Effect`. */
export function createEffect<S, I, R>(
  store: object,
  kernel: Kernel<S>,
  run: (input: I, context: EffectContext) => ObservableInput<R>,
  options: EffectOptions<S, I, R>,
): Effect<I, R> {
  let { name } = options;
  // Found at first use, as the effect is assigned to its property only after it is made.
  const findName = (): string =>
    (name ??= Object.entries(store).find(([, value]) => value === call)?.[0] ?? 'effect');
  const checked = checkEffectOptions(`${kernel.name}.${name ?? 'effect'}`, options);
  // Whoever sets a limit knows of it.
  const slotWatch =
    (typeof ngDevMode === 'undefined' || ngDevMode) &&
    !options.concurrency &&
    options.strategy !== 'concat'
      ? new SlotWatch(kernel, findName)
      : undefined;
  const scheduler = new Scheduler(kernel, run, checked, findName, slotWatch);
  const call = (input: I): EffectCall<R> => scheduler.call(input);
  const status$ = new NodeSelector(kernel, scheduler.status.overall);

  return Object.assign(call, {
    status$,
    status: status$.signal,
    cancel: () => scheduler.cancelAll(),
    connect: (source: ObservableInput<I> | Signal<I>, connectOptions?: ConnectOptions) =>
      connectFeed(kernel, source, (input, stop) => scheduler.call(input, stop), connectOptions),
    statusOf: (key: unknown) => {
      if (options.key) return new NodeSelector(kernel, scheduler.status.of(key));
      throw new SluiceError(
        BAD_OPTION,
        `${kernel.name}.${findName()}: key`,
        (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
          'is missing, and statusOf needs it. Add the option, or read status$.',
      );
    },
  });
}
