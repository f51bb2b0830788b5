import { SluiceError } from 'ngx-sluice/operators';
import { type ObservableInput, type Subscriber, type Subscription } from 'rxjs';
import { TOO_MANY_CALLS } from '../../error-codes';
import { type Link, LinkedList } from '../../graph/linked-list';
import { assertWritable } from '../../graph/purity';
import { transact } from '../../graph/rounds';
import { Call, type CallOwner, CANCELLED, type EffectCall, type Outcome } from './call';
import type { BusyEffect, EffectHost } from './effect-host';
import type { CheckedOptions } from './effect-options';
import { Gate } from './gate';
import { Line } from './line';
import { type EffectContext, request } from './request';
import type { SlotWatch } from './slot-watch';
import { StatusBoard } from './status-board';

/**
 * Runs one effect. A call is accepted, started by the gate, given its turn by the line, applied,
 * and settled. Accepting, each result and settling are a transaction each, so state and status
 * change together. Requests start outside them, so a synchronous one is delivered as it goes.
 */
export class Scheduler<S, I, R> implements CallOwner<S, I, R> {
  readonly status: StatusBoard;
  readonly #host: EffectHost<S>;
  readonly #run: (input: I, context: EffectContext) => ObservableInput<R>;
  readonly #options: CheckedOptions<S, I, R>;
  readonly #name: () => string;
  readonly #gate: Gate;
  readonly #pending = new LinkedList<Call<S, I, R>>();
  /** Under `switch` and `exhaust`: the one pending call of each key. */
  readonly #rivals?: Map<unknown, Call<S, I, R>>;
  /** Under `concat` and `concatEager`: gives calls their turn in call order. */
  readonly #line?: Line;
  /** In development only. */
  readonly #slotWatch?: SlotWatch;
  /** Its place among the host's busy effects, while it has calls pending. */
  #busy!: Link<BusyEffect>;

  constructor(
    host: EffectHost<S>,
    run: (input: I, context: EffectContext) => ObservableInput<R>,
    options: CheckedOptions<S, I, R>,
    name: () => string,
    slotWatch?: SlotWatch,
  ) {
    const { strategy } = options;
    this.#host = host;
    this.#run = run;
    this.#options = options;
    this.#name = name;
    this.#gate = new Gate(strategy === 'concat' ? 1 : options.concurrency);
    this.#slotWatch = slotWatch;
    this.status = new StatusBoard(host.name, host.resets);
    if (strategy === 'switch' || strategy === 'exhaust') {
      this.#rivals = new Map();
    } else if (strategy !== 'merge') {
      this.#line = new Line();
    }
  }

  call(input: I, onOverflow?: () => void): EffectCall<R> {
    assertWritable(this.#host.name);
    const call = new Call(this, input);
    const handle = call.handle();
    this.react(() => transact(() => this.#accept(call, onOverflow)));
    return handle;
  }

  cancelAll(isStoreEnding?: boolean): void {
    if (isStoreEnding && this.#options.finishOnDestroy) return;
    // Newest first, so that no held result gets its turn from the cancellation ahead of it.
    const calls = this.#pending.toArray().reverse();
    this.react(() =>
      transact(() => {
        for (const call of calls) call.ending = CANCELLED;
        this.#host.withdraw(calls.map((call) => call.layer));
        for (const call of calls) call.cancel();
      }),
    );
  }

  react(handle: () => void): void {
    this.#host.guard(handle);
    if (!this.#host.resetting) this.#host.guard(() => this.#gate.advance());
    this.#slotWatch?.check(this.#gate);
  }

  open(call: Call<S, I, R>, subscriber: Subscriber<R>): void {
    const { input } = call;
    const { zone } = this.#host;
    const options = this.#options;
    const run = this.#run;
    const request$ = request(
      this.#fullName(),
      (context) => zone.run(() => run(input, context)),
      options,
      (report) => call.react(() => this.#step(call, () => options.onResult?.(report, input))),
    );
    call.zone = zone;
    this.#host.openStreams++;
    // The call holds stability itself, up to its first result. The zone would for ever, if it polls.
    zone.runOutsideAngular(() =>
      (this.#slotWatch?.follow(request$) ?? request$).subscribe(subscriber),
    );
  }

  close(request: Subscription, key: unknown): void {
    this.#host.guard(() => request.unsubscribe());
    this.#host.openStreams--;
    this.#gate.release(key);
  }

  applyResult(call: Call<S, I, R>, result: R): void {
    const { reduce, onResult } = this.#options;
    const { input, layer, releaseStability } = call;
    const update = reduce ? (state: S): S => reduce(state, result, input) : layer?.apply;
    this.#step(call, () => {
      if (update) this.#host.write(update, this.#name(), 'app', layer);
      // An ended store ignores the write, and with it the removal of the layer.
      this.#host.withdraw([layer]);
      call.layer = undefined;
      this.#host.onEffectEvent?.({ effect: this.#name(), input, phase: 'result', result });
      onResult?.(result, input);
      releaseStability?.();
    });
  }

  settle(call: Call<S, I, R>, outcome: Outcome<R>): void {
    if (!call.entry) return;
    this.#pending.remove(call.entry);
    call.entry = undefined;
    const { input, key, layer } = call;
    const failure = outcome.status === 'failed' ? outcome : undefined;
    if (this.#rivals?.get(key) === call) this.#rivals.delete(key);
    if (!this.#pending.size) this.#host.busyEffects.remove(this.#busy);
    this.#commit(() => {
      this.status.record(call, -1, failure);
      this.#host.withdraw([layer]);
      if (failure) this.#reportFailure(failure.error, input);
    });
    call.conclude(outcome);
    this.#line?.leave(call);
  }

  #accept(call: Call<S, I, R>, onOverflow?: () => void): void {
    const { key, optimistic, strategy, maxPending, finishOnDestroy } = this.#options;
    const host = this.#host;
    const { input } = call;
    if (host.ended || host.resetting) return call.conclude(CANCELLED);
    try {
      if (key || this.#rivals) call.key = key?.(input);
    } catch (error) {
      call.fail(error);
    }
    const rival = this.#rivals?.get(call.key);
    if (rival && strategy === 'exhaust') return call.conclude({ status: 'skipped' });
    if (!rival && this.#pending.size >= maxPending) {
      onOverflow?.();
      return this.#refuse(call);
    }

    if (!this.#pending.size) this.#busy = host.busyEffects.push(this);
    call.entry = this.#pending.push(call);
    this.#rivals?.set(call.key, call);
    this.status.record(call, 1);
    call.releaseStability = host.holdStability(finishOnDestroy);
    rival?.cancel();
    if (optimistic && !call.ending) {
      call.layer = {
        apply: (state) => optimistic(state, input),
        onThrow: (error) => this.react(() => call.fail(error)),
      };
      try {
        host.addLayer(call.layer);
      } catch (error) {
        call.fail(error);
      }
    }
    host.onEffectEvent?.({ effect: this.#name(), input, phase: 'call' });
    this.#gate.enqueue(call);
    if (!this.#line) call.takeTurn();
    else if (call.entry) this.#line.join(call);
  }

  #refuse(call: Call<S, I, R>): void {
    const { input } = call;
    const error = new SluiceError(
      TOO_MANY_CALLS,
      `${this.#fullName()}: maxPending`,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        `of ${this.#options.maxPending} is reached. Call it less often, or raise the limit.`,
    );
    this.status.record(call, 0, { error });
    call.conclude({ status: 'failed', error });
    this.#reportFailure(error, input);
  }

  #reportFailure(error: unknown, input: I): void {
    const { onError } = this.#options;
    this.#host.onEffectEvent?.({ effect: this.#name(), input, phase: 'failure', error });
    if (onError) onError(error, input);
    else this.#host.report(error);
  }

  /** A transaction that runs the user's callbacks for a call. If they throw, the call fails. */
  #step(call: Call<S, I, R>, work: () => void): void {
    this.#commit(() => {
      try {
        work();
      } catch (error) {
        if (!call.entry) throw error;
        call.fail(error);
      }
    });
  }

  #commit(work: () => void): void {
    this.#host.guard(() => transact(work));
  }

  #fullName(): string {
    return `${this.#host.name}.${this.#name()}`;
  }
}
