import { SluiceError } from 'ngx-sluice/operators';
import { defer, type Observable, tap } from 'rxjs';
import { NO_FREE_SLOT } from '../../error-codes';
import type { EffectHost } from './effect-host';
import type { Gate } from './gate';

const PATIENCE_MS = 10_000;

/**
 * Warns once, in development, of calls that wait behind requests which look endless: all have given
 * a result and stayed open, or none has ended for ten seconds.
 */
export class SlotWatch {
  #open = 0;
  #streaming = 0;
  #timer?: ReturnType<typeof setTimeout>;
  #hasWarned = false;

  constructor(
    private readonly host: Pick<EffectHost<never>, 'name' | 'zone'>,
    private readonly effectName: () => string,
  ) {}

  follow<R>(request$: Observable<R>): Observable<R> {
    return defer(() => {
      let results = 0;
      this.#open++;
      return request$.pipe(
        tap({
          next: () => results++ || this.#streaming++,
          finalize: () => {
            this.#open--;
            if (results) this.#streaming--;
            this.#stopTimer();
          },
        }),
      );
    });
  }

  /** Call it after each event of the effect. */
  check(gate: Gate): void {
    if (this.#hasWarned || !gate.isCrowded) return this.#stopTimer();
    const warnIf = (isStuck: boolean): void => void (isStuck && gate.isCrowded && this.#warn());
    this.host.zone.runOutsideAngular(() => {
      this.#timer ??= setTimeout(() => warnIf(true), PATIENCE_MS);
      // A response completes straight after its result, and a stream does not.
      if (this.#areAllStreams()) void Promise.resolve().then(() => warnIf(this.#areAllStreams()));
    });
  }

  #areAllStreams(): boolean {
    return this.#streaming === this.#open;
  }

  #stopTimer(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  #warn(): void {
    if (this.#hasWarned) return;
    this.#hasWarned = true;
    this.#stopTimer();
    const { message } = new SluiceError(
      NO_FREE_SLOT,
      `${this.host.name}.${this.effectName()}: concurrency`,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        `is ${this.#open} by default, and that many requests stay open. Until one ends, the other ` +
          'calls wait and the application is not stable. For streams, pass concurrency: Infinity.',
    );
    console.warn(message);
  }
}
